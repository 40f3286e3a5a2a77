/*
 * The place is kept in the spool, so that it outlasts this process.  It is
 * rewritten for each block and never synced, so it is believed only if the
 * machine has not stopped since, and the cut file is just as it says.  That
 * there is such a file at all is synced, and then means "anything may be open".
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/device.h>
#include <hasp/io.h>
#include <hasp/recfile.h>

#include "../station.h"
#include "../watch.h"
#include "output.h"
#include "place.h"
#include "session.h"

#define BOOT_SLACK SECONDS(2)

/* In the machine's own form; one of another length is not believed. */
struct note {
	int64_t booted;	 /* the time of day when clock_ms was 0 */
	uint64_t device; /* a digest of its name */
	struct output_extent cut;
	struct link_place place;
};

static int fd = -1;
static char name[SPOOL_NAME_SIZE];
static struct note kept;

static int64_t
boot_time(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000 -
	    (int64_t)clock_ms();
}

static uint64_t
digest(const char *text)
{
	uint64_t sum = 0;

	while (*text != '\0')
		sum = sum * 131 + (unsigned char)*text++;
	return sum;
}

static bool
is_cut_at(struct output_extent cut)
{
	char file[SPOOL_NAME_SIZE];
	int output = openat(station->spool.fd,
	    spool_name(file, "tmp", cut.number), O_RDONLY | O_CLOEXEC);
	struct recfile *records = output != -1 ? recfile_open(output) : NULL;
	bool same = records != NULL && recfile_seek_end(records) == 0 &&
	    (uint64_t)recfile_tell(records) == cut.size;

	if (records != NULL)
		recfile_close(records);
	io_close(&output);
	return same;
}

static void
recall(void)
{
	struct note note[2];

	if (pread(fd, note, sizeof(note), 0) != sizeof(*note) ||
	    llabs(note->booted - kept.booted) > (int64_t)BOOT_SLACK ||
	    note->device != kept.device) {
		kept.place.in_deck = true;
	} else if (note->place.stream == 0 || is_cut_at(note->cut)) {
		kept.cut = note->cut;
		kept.place = note->place;
	}
}

static void
fail(void)
{
	session_drop("disk", "cannot write %s/%s: %s", station->spool.path,
	    name, strerror(errno));
}

static void
save(void)
{
	if (pwrite(fd, &kept, sizeof(kept), 0) != sizeof(kept))
		fail();
}

static int
open_note(void)
{
	return fd = openat(
		   station->spool.fd, name, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
}

void
place_restore(size_t index)
{
	const struct link_options *options = session_options();
	struct device_options device =
	    config_device_options(station->line, index);

	if (options->protocol == LINK_MULTILEAVING || options->between_stations)
		return;
	spool_name(name, "place", index + 1);
	kept = (struct note){ .booted = boot_time(),
		.device = digest(device.name) };
	if (open_note() != -1)
		recall();
	else if (errno != ENOENT ||
	    file_replace(station->spool.fd, name, "", 0, 0600) == -1 ||
	    open_note() == -1)
		fail();
	/* A host cannot miss the end of a telephone call, and then says NAK. */
	if (device_dials(&device))
		kept.place.in_deck = false;
	link_resume(session_link(), &kept.place);
	if (fd != -1)
		save();
}

void
place_continue(void)
{
	if (link_resumed(session_link()) && kept.place.stream != 0)
		output_continue(kept.place.stream, kept.cut.number);
}

void
place_keep(void)
{
	struct link_place place;
	struct output_extent cut = kept.cut;

	if (fd == -1)
		return;
	place = link_place(session_link());
	output_measure(place.stream, &cut);
	if (memcmp(&place, &kept.place, sizeof(place)) == 0 &&
	    cut.number == kept.cut.number && cut.size == kept.cut.size)
		return;
	kept.place = place;
	kept.cut = cut;
	save();
}

void
place_close(void)
{
	static const struct link_place nowhere;

	if (fd == -1)
		return;
	/* What could not be synced must come again. */
	if (strcmp(session_cause(), "disk") == 0 && kept.place.in_output)
		kept.place = nowhere;
	if (memcmp(&kept.place, &nowhere, sizeof(nowhere)) == 0)
		unlinkat(station->spool.fd, name, 0);
	io_close(&fd);
}
