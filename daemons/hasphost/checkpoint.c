#include <err.h>
#include <fcntl.h>
#include <stddef.h>
#include <string.h>
#include <unistd.h>

#include "checkpoint.h"
#include "store.h"

#define FILE_NAME "checkpoint"
#define NEW_NAME "checkpoint.new"
#define FORMAT "hasphost 3"
#define SLOT_SIZE 4096

/* Release 1.0's slot lacks the fields from `foreign` on, and every `copies`. */
#define OLD_FORMAT "hasphost 2"
#define OLD_SLOT_SIZE 1024
struct old_record {
	char fields[offsetof(struct job_record, foreign)];
	struct output outputs[12];
};

_Static_assert(sizeof(struct job_record) <= SLOT_SIZE, "a job fits its slot");

/* The first slot of the file. */
struct heading {
	char format[12];
	uint32_t next_number;
};

static int file = -1;
static off_t size_at_start;

static off_t
slot_of(unsigned number, off_t slot_size)
{
	return (off_t)(number + 1) * slot_size;
}

static void
write_at(off_t at, const void *data, size_t size)
{
	if (pwrite(file, data, size, at) != (ssize_t)size)
		err(1, "cannot write %s in the spool", FILE_NAME);
}

static void
open_file(const char *name, int flags)
{
	file = openat(
	    store_folder, name, O_RDWR | O_CREAT | O_CLOEXEC | flags, 0600);
	if (file == -1)
		err(1, "cannot open %s in the spool", name);
}

static void
upgrade_slot(const struct old_record *old)
{
	struct job_record r = { 0 };

	memcpy(&r, old->fields, sizeof(old->fields));
	memcpy(r.outputs, old->outputs, sizeof(old->outputs));
	for (size_t i = 0; i < JOB_OUTPUTS; i++)
		r.outputs[i].copies = 0;
	if (r.state != JOB_FREE && r.noutputs <= JOB_OUTPUTS)
		checkpoint_write(&r);
}

static void
upgrade(unsigned next_number)
{
	struct old_record old;
	int from = file;

	open_file(NEW_NAME, O_TRUNC);
	checkpoint_set_next(next_number);
	for (unsigned n = 0; n <= JOB_NUMBER_MAX &&
	     pread(from, &old, sizeof(old), slot_of(n, OLD_SLOT_SIZE)) ==
		 sizeof(old);
	     n++)
		upgrade_slot(&old);
	if (renameat(store_folder, NEW_NAME, store_folder, FILE_NAME) == -1)
		err(1, "cannot rename %s in the spool", NEW_NAME);
	close(from);
}

unsigned
checkpoint_open(void)
{
	struct heading heading = { FORMAT, 0 };

	open_file(FILE_NAME, 0);
	if (pread(file, &heading, sizeof(heading), 0) == -1)
		err(1, "cannot read %s in the spool", FILE_NAME);
	if (memcmp(heading.format, OLD_FORMAT, sizeof(OLD_FORMAT)) == 0)
		upgrade(heading.next_number);
	else if (memcmp(heading.format, FORMAT, sizeof(FORMAT)) != 0)
		errx(1, "%s in the spool is in an unknown format", FILE_NAME);
	size_at_start = lseek(file, 0, SEEK_END);
	return heading.next_number;
}

void
checkpoint_set_next(unsigned number)
{
	const struct heading heading = { FORMAT, number };

	write_at(0, &heading, sizeof(heading));
}

static size_t
size_in_use(const struct job_record *r)
{
	return offsetof(struct job_record, outputs) +
	    r->noutputs * sizeof(*r->outputs);
}

bool
checkpoint_read(unsigned number, struct job_record *r)
{
	off_t at = slot_of(number, SLOT_SIZE);
	ssize_t size;

	if (at >= size_at_start)
		return false;
	*r = (struct job_record){ 0 };
	if ((size = pread(file, r, sizeof(*r), at)) == -1)
		err(1, "cannot read %s in the spool", FILE_NAME);
	if (r->state == JOB_FREE)
		return false;
	if (r->number != number || r->noutputs > JOB_OUTPUTS ||
	    (size_t)size < size_in_use(r))
		errx(1, "%s in the spool is damaged at job %u", FILE_NAME,
		    number);
	return true;
}

void
checkpoint_write(const struct job_record *r)
{
	write_at(slot_of(r->number, SLOT_SIZE), r, size_in_use(r));
}
