/* Where one of Hercules' printers or punches writes: a file or a socket. */
#ifndef OUTLET_H
#define OUTLET_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define OUTLET_SIZE 65536
#define OUTLET_RECORD 512 /* the most that one record makes */

struct outlet {
	char *path;
	int listener; /* -1 for a file */
	int fd;	      /* -1 before a file's first use, or with no client */
	uint8_t bytes[OUTLET_SIZE];
	size_t written, used;
};

/* `name` is within --folder.  A socket's port is written to that file. */
void outlet_open_file(struct outlet *, const char *name);
void outlet_open_socket(struct outlet *, const char *name, unsigned port);

/* Whether it can take another record. */
bool outlet_is_ready(const struct outlet *);

void outlet_add(struct outlet *, uint8_t byte, size_t times);

/* Translates a text, less its trailing blanks; with --crlf a CR follows. */
void outlet_add_text(struct outlet *, const uint8_t *, size_t, bool punch);

/* Writes what it can.  True if nothing is left. */
bool outlet_flush(struct outlet *);

/* Takes a socket's clients and sees them go; fills in what to poll. */
void outlet_attend(struct outlet *);
void outlet_watch(const struct outlet *, struct pollfd fds[2]);

/* Cuts a socket's client off. */
void outlet_drop(struct outlet *);

#endif
