/*
 * An output as it came off the line, before anything is made of it.
 *
 * The file starts with "hasprec", a version byte (1) and the stream.  A record
 * is its control, its length in two bytes (high first), its data, and the
 * length again, so that the file can be read from its end too.  The bytes
 * 01 00 00 FF FF mark the protocol's end of file.  Reading stops at anything
 * else, such as the torn record or the zeros that a crash leaves.
 */
#ifndef HASP_RECFILE_H
#define HASP_RECFILE_H

#include <sys/types.h>

#include <stdbool.h>
#include <stdint.h>

#include <hasp/record.h>

#define RECFILE_START 9	   /* the offset of the first record */
#define RECFILE_OVERHEAD 5 /* bytes that a record takes beyond its data */

/* These fill in a buffer, and return the bytes used. */
size_t recfile_encode_start(uint8_t *, uint8_t stream);
size_t recfile_encode(uint8_t *, const struct record *);
size_t recfile_encode_end(uint8_t *);

struct recfile;

/* Borrows fd, and leaves its offset alone.  NULL and errno on failure. */
struct recfile *recfile_open(int fd);

/* The same for one or more files, each going on exactly from the last. */
struct recfile *recfile_open_several(const int *fds, size_t count);

/* After a read has failed, all others do, and so does this: -1 and errno. */
int recfile_close(struct recfile *);
uint8_t recfile_stream(const struct recfile *);

/* 1 for a record, good until the next call; 0 at the end; -1 and errno. */
int recfile_next(struct recfile *, struct record *);

/* The same for the record before the position, which moves back over it. */
int recfile_previous(struct recfile *, struct record *);

off_t recfile_tell(const struct recfile *);
void recfile_seek(struct recfile *, off_t);

/*
 * Moves behind the last whole record.  1 if the end mark follows, 0 if not,
 * -1 and errno.  Only a file without the mark has to be read through.
 */
int recfile_seek_end(struct recfile *);

#endif
