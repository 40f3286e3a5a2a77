/* The buffer, failures and warnings that all output formats have in common. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/io.h>
#include <hasp/writer.h>

void
writer_fail(struct writer *writer, int number, const char *format, ...)
{
	va_list ap;

	if (writer->failure != 0)
		return;
	writer->failure = number != 0 ? number : EIO;
	va_start(ap, format);
	vsnprintf(writer->error.text, sizeof(writer->error.text), format, ap);
	va_end(ap);
}

void
writer_warn(struct writer *writer, const char *format, ...)
{
	va_list ap;

	if (writer->lossy)
		return;
	writer->lossy = true;
	va_start(ap, format);
	vsnprintf(
	    writer->warning.text, sizeof(writer->warning.text), format, ap);
	va_end(ap);
}

void
writer_remark(struct writer *writer, const char *format, ...)
{
	va_list ap;

	if (writer_warning(writer) != NULL)
		return;
	va_start(ap, format);
	vsnprintf(
	    writer->warning.text, sizeof(writer->warning.text), format, ap);
	va_end(ap);
}

bool
writer_is_lossy(const struct writer *writer)
{
	return writer->lossy;
}

const char *
writer_warning(const struct writer *writer)
{
	return writer->warning.text[0] != '\0' ? writer->warning.text : NULL;
}

void
writer_flush(struct writer *writer)
{
	if (writer->failure == 0 &&
	    io_write(writer->fd, writer->buffer, writer->used) == -1)
		writer_fail(writer, errno, "cannot write: %s", strerror(errno));
	writer->used = 0;
}

char *
writer_reserve(struct writer *writer)
{
	if (sizeof(writer->buffer) - writer->used < WRITER_ROOM)
		writer_flush(writer);
	return writer->buffer + writer->used;
}

void
writer_commit(struct writer *writer, const char *end)
{
	writer->used = (size_t)(end - writer->buffer);
}

void
writer_write(struct writer *writer, const void *data, size_t size)
{
	for (size_t done = 0, n; done < size; done += n) {
		n = size - done < WRITER_ROOM ? size - done : WRITER_ROOM;
		memcpy(writer_reserve(writer), (const char *)data + done, n);
		writer->used += n;
	}
}

void
writer_repeat(struct writer *writer, int byte, size_t count)
{
	for (size_t n; count > 0; count -= n) {
		n = count < WRITER_ROOM ? count : WRITER_ROOM;
		memset(writer_reserve(writer), byte, n);
		writer->used += n;
	}
}

static int
outcome(const struct writer *writer, struct error *error)
{
	if (writer->failure == 0)
		return 0;
	*error = writer->error;
	errno = writer->failure;
	return -1;
}

int
writer_put(
    struct writer *writer, const struct record *record, struct error *error)
{
	struct record given = *record;

	/* Spares each format the null pointer that a blank record may have. */
	if (given.length == 0)
		given.data = (const uint8_t *)"";
	if (given.length > RECORD_MAX)
		writer_fail(writer, EINVAL,
		    "a record has %u bytes, limit is %d", given.length,
		    RECORD_MAX);
	if (writer->failure == 0)
		writer->ops->put(writer, &given);
	return outcome(writer, error);
}

int
writer_finish(struct writer *writer, struct error *error)
{
	if (!writer->finished && writer->failure == 0 &&
	    writer->ops->finish != NULL)
		writer->ops->finish(writer);
	writer->finished = true;
	writer_flush(writer);
	return outcome(writer, error);
}

void
writer_abandon(struct writer *writer)
{
	int saved = errno;

	if (writer == NULL)
		return;
	writer_fail(writer, ECANCELED, "abandoned");
	if (writer->ops->release != NULL)
		writer->ops->release(writer);
	free(writer->state);
	free(writer->title);
	free(writer);
	errno = saved;
}

int
writer_close(struct writer *writer, struct error *error)
{
	int result = writer_finish(writer, error);

	writer_abandon(writer);
	return result;
}
