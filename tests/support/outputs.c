#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/recfile.h>

#include "outputs.h"

#define MAX_LINE 1024
#define MAX_TRACE (1 << 20)

const struct codepage *
outputs_codepage(void)
{
	static const struct codepage *page;
	struct error error;

	if (page == NULL)
		page = codepage_open(CODEPAGE_DEFAULT, &error);
	return page;
}

const struct dialect *
outputs_dialect(const char *name)
{
	static struct {
		char name[8];
		struct dialect *dialect;
	} opened[3];
	struct error error;
	size_t i = 0;

	while (opened[i].dialect != NULL && strcmp(opened[i].name, name) != 0)
		i++;
	if (opened[i].dialect == NULL) {
		strlcpy(opened[i].name, name, sizeof(opened[i].name));
		opened[i].dialect = dialect_open(
		    &(struct line){ .dialect = opened[i].name }, &error);
	}
	return opened[i].dialect;
}

int
outputs_file(const void *data, size_t size)
{
	FILE *file = tmpfile();
	int fd = file != NULL ? fcntl(fileno(file), F_DUPFD_CLOEXEC, 0) : -1;

	if (fd == -1 || io_write(fd, data, size) == -1)
		err(1, "cannot make a file");
	fclose(file);
	return fd;
}

static uint8_t
hex_byte(const char *text)
{
	return (uint8_t)strtoul(
	    (const char[]){ text[0], text[1], '\0' }, NULL, 16);
}

static size_t
encode_line(uint8_t *out, const char *line, uint8_t stream)
{
	uint8_t data[MAX_LINE];
	struct record record = { stream, hex_byte(line), 0, data };
	const char *text = line + strnlen(line, 3);
	struct error error;
	ssize_t n = 0;

	if (STREAM_KIND(stream) == STREAM_PUNCH)
		for (; text[0] != '\0' && text[1] != '\0'; text += 2)
			data[n++] = hex_byte(text);
	else if ((n = codepage_from_utf8(outputs_codepage(), text, data,
		      sizeof(data), &error)) == -1)
		errx(1, "%s: %s", line, error.text);
	record.length = (uint16_t)n;
	return recfile_encode(out, &record);
}

int
outputs_next(const char **text, uint8_t stream)
{
	uint8_t encoded[MAX_LINE + RECFILE_OVERHEAD];
	char line[MAX_LINE], *bytes;
	size_t size;
	FILE *out = open_memstream(&bytes, &size);
	int fd;

	fwrite(encoded, 1, recfile_encode_start(encoded, stream), out);
	for (bool end = false; !end && **text != '\0';) {
		size_t n = strcspn(*text, "\n");

		end = strncmp(*text, END_OF_FILE, strlen(END_OF_FILE)) == 0;
		snprintf(line, sizeof(line), "%.*s", (int)n, *text);
		*text += n + ((*text)[n] == '\n');
		fwrite(encoded, 1,
		    end ? recfile_encode_end(encoded) :
			  encode_line(encoded, line, stream),
		    out);
	}
	fclose(out);
	fd = outputs_file(bytes, size);
	free(bytes);
	return fd;
}

char *
outputs_trace(const char *name)
{
	char *path = xasprintf("tests/%s%s.txt",
	    strchr(name, '/') != NULL ? "" : "traces/decoded/", name);
	char *text = file_read(AT_FDCWD, path, MAX_TRACE);

	if (text == NULL)
		err(1, "%s", path);
	free(path);
	return text;
}
