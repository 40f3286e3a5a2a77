#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/sys.h>

#include "../front.h"
#include "../options.h"
#include "emulator.h"
#include "outlet.h"

static void
place(struct outlet *o, const char *name)
{
	char *copy;

	o->path = name[0] == '/' ? xstrdup(name) :
				   xasprintf("%s/%s", options.folder, name);
	o->listener = o->fd = -1;
	copy = xstrdup(o->path);
	if (directory_make(dirname(copy), 0777) == -1)
		err(1, "cannot make the folder of %s", o->path);
	free(copy);
}

/* With noclear, Hyperion appends, but 3.13 writes over the old text. */
static void
open_file(struct outlet *o)
{
	int flags = options.hyperion ? O_APPEND : 0;

	o->fd = open(o->path,
	    O_WRONLY | O_CREAT | O_CLOEXEC |
		(options.noclear ? flags : O_TRUNC),
	    0640);
	if (o->fd == -1)
		err(1, "cannot open %s", o->path);
}

void
outlet_open_file(struct outlet *o, const char *name)
{
	place(o, name);
	if (options.hyperion)
		open_file(o);
}

void
outlet_open_socket(struct outlet *o, const char *name, unsigned port)
{
	place(o, name);
	o->listener = front_listen(port, o->path);
}

bool
outlet_is_ready(const struct outlet *o)
{
	return (o->listener == -1 || o->fd != -1) &&
	    o->used + OUTLET_RECORD <= OUTLET_SIZE;
}

void
outlet_add(struct outlet *o, uint8_t byte, size_t times)
{
	memset(o->bytes + o->used, byte, times);
	o->used += times;
}

static uint8_t
translate(uint8_t code, bool punch)
{
	uint8_t byte = emulator_to_ascii(code);

	if (!punch)
		return byte == 0 ? ' ' : byte;
	return options.hyperion || (byte >= ' ' && byte <= '~') ? byte : ' ';
}

void
outlet_add_text(
    struct outlet *o, const uint8_t *data, size_t length, bool punch)
{
	uint8_t *text = o->bytes + o->used;

	for (size_t i = 0; i < length; i++)
		text[i] = translate(data[i], punch);
	while (length > 0 && text[length - 1] == ' ')
		length--;
	o->used += length;
	outlet_add(o, '\r', options.crlf && o->listener == -1);
}

bool
outlet_flush(struct outlet *o)
{
	if (o->used > 0 && o->fd == -1 && o->listener == -1)
		open_file(o);
	while (o->written < o->used && o->fd != -1) {
		ssize_t size = write(o->fd, o->bytes + o->written,
		    options.bytewise ? 1 : o->used - o->written);

		if (size >= 0)
			o->written += (size_t)size;
		else if (errno == EAGAIN)
			return false;
		else if (errno != EINTR && o->listener == -1)
			err(1, "cannot write %s", o->path);
		else if (errno != EINTR)
			outlet_drop(o);
	}
	if (o->written < o->used)
		return false;
	o->written = o->used = 0;
	return true;
}

/* A client that half-closes is dropped, and a second is closed at once. */
void
outlet_attend(struct outlet *o)
{
	uint8_t unwanted[256];
	ssize_t size;
	int fd;

	if (o->listener == -1)
		return;
	if (o->fd != -1 &&
	    ((size = read(o->fd, unwanted, sizeof(unwanted))) == 0 ||
		(size == -1 && errno != EAGAIN && errno != EINTR)))
		outlet_drop(o);
	while ((fd = sys_accept(o->listener, SYS_NONBLOCKING)) != -1)
		if (o->fd == -1)
			o->fd = fd;
		else
			close(fd);
}

void
outlet_watch(const struct outlet *o, struct pollfd fds[2])
{
	fds[0] = (struct pollfd){ o->listener, POLLIN, 0 };
	fds[1] = (struct pollfd){ o->listener == -1 ? -1 : o->fd,
		o->used > 0 ? POLLIN | POLLOUT : POLLIN, 0 };
}

void
outlet_drop(struct outlet *o)
{
	if (o->listener != -1)
		io_close(&o->fd);
}
