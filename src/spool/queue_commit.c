/*
 * Writing to the queue.  A commit syncs three times: the deck before it has a
 * name, its number before anyone can see it, and then the name.
 */
#include <sys/file.h>
#include <sys/stat.h>

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/queue.h>
#include <hasp/sys.h>

#include "format.h"

#define POOL "pool"
#define DRAFT_PREFIX "stm"
#define TALLY_PREFIX "info/jobs"
#define UNLOCKED_SECONDS 60

/* What a user has queued. */
enum { JOBS, BYTES, FIGURES };

/* A living writer holds its lock from before the first byte. */
static void
remove_if_abandoned(int pool, const char *name)
{
	int fd =
	    openat(pool, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	struct stat st;

	if (fd != -1 && fstat(fd, &st) == 0 &&
	    (st.st_size > 0 || time(NULL) - st.st_mtime > UNLOCKED_SECONDS) &&
	    flock(fd, LOCK_SH | LOCK_NB) == 0)
		unlinkat(pool, name, 0);
	io_close(&fd);
}

static void
sweep_pool(const struct spool *spool)
{
	int fd = openat(spool->fd, POOL, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	DIR *pool = fd == -1 ? NULL : fdopendir(fd);
	const struct dirent *entry;

	if (pool == NULL) {
		io_close(&fd);
		return;
	}
	while ((entry = readdir(pool)) != NULL)
		if (spool_number(entry->d_name, DRAFT_PREFIX) != 0)
			remove_if_abandoned(fd, entry->d_name);
	closedir(pool);
}

static int
cannot_write(const struct queue_draft *draft, struct error *error)
{
	return error_errno(
	    error, "cannot write in spool %s", draft->spool->path);
}

int
queue_begin(
    struct queue_draft *draft, const struct spool *spool, struct error *error)
{
	uint64_t number = (uint64_t)getpid();
	int fd;

	sweep_pool(spool);
	draft->spool = spool;
	draft->file = NULL;
	draft->max_bytes = UINT64_MAX;
	do {
		spool_name(draft->name, POOL "/" DRAFT_PREFIX, number++);
		fd = openat(spool->fd, draft->name,
		    O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	} while (fd == -1 && errno == EEXIST);
	if (fd != -1 && flock(fd, LOCK_EX) == 0 &&
	    (draft->file = fdopen(fd, "w")) != NULL)
		return 0;
	io_close(&fd);
	return cannot_write(draft, error);
}

int
queue_append(struct queue_draft *draft, const uint8_t *cards, size_t size,
    struct error *error)
{
	if (fwrite(cards, 1, size, draft->file) != size)
		return cannot_write(draft, error);
	return 0;
}

static int
add_sums(const struct queue_draft *draft, json_t *ticket)
{
	json_t *job;
	uint32_t sum;
	size_t i;

	json_array_foreach(json_object_get(ticket, "jobs"), i, job) {
		if (check_stretch(fileno(draft->file),
			doc_number(job, "offset"), doc_number(job, "length"),
			&sum) == -1)
			return -1;
		doc_set_number(job, "sum", sum);
	}
	return 0;
}

static int
add_ticket(struct queue_draft *draft, json_t *ticket)
{
	char *text;
	int n = -1;

	if (fflush(draft->file) == EOF || add_sums(draft, ticket) == -1)
		return -1;
	json_object_set_new(ticket, "id",
	    json_sprintf(
		"%08" PRIx32 "%08" PRIx32, arc4random(), arc4random()));
	text = check_dump(ticket, 0);
	errno = EFBIG;
	if (strlen(text) <= TICKET_LIMIT)
		n = fprintf(draft->file, "%c%s" TRAILER_WORDS "%0*zu\n",
		    QUEUE_END, text, TRAILER_DIGITS, strlen(text));
	free(text);
	if (n < 0 || fflush(draft->file) == EOF)
		return -1;
	return sys_sync(fileno(draft->file));
}

static uint64_t
weight_of_each(const json_t *ticket)
{
	static const char *const wishes[] = { "directory", "output", "print",
		"punch", "tty" };
	size_t bytes = 0;

	for (size_t i = 0; i < NITEMS(wishes); i++)
		bytes += strlen(doc_text(ticket, wishes[i]));
	return 1 + bytes / QUEUE_WISH_BYTES;
}

static void
add_deck(uint64_t figures[FIGURES], const json_t *ticket)
{
	const json_t *jobs = json_object_get(ticket, "jobs");
	const json_t *last = json_array_get(jobs, json_array_size(jobs) - 1);

	figures[JOBS] += json_array_size(jobs) * weight_of_each(ticket);
	figures[BYTES] +=
	    (uint64_t)(doc_number(last, "offset") + doc_number(last, "length"));
}

static int
count_queue(const struct spool *spool, int64_t uid, uint64_t figures[FIGURES])
{
	uint64_t *decks;
	size_t count;

	if (spool_list(spool->fd, QUEUE_PREFIX, &decks, &count) == -1)
		return -1;
	figures[JOBS] = figures[BYTES] = 0;
	for (size_t i = 0; i < count; i++) {
		json_t *ticket = queue_ticket(spool, decks[i]);

		if (ticket != NULL && doc_number(ticket, "uid") == uid)
			add_deck(figures, ticket);
		json_decref(ticket);
	}
	free(decks);
	return 0;
}

static int
check_limits(const uint64_t queued[FIGURES], const json_t *ticket,
    const uint64_t limits[FIGURES], struct error *error)
{
	uint64_t more[FIGURES] = { 0 };

	add_deck(more, ticket);
	if (queued[JOBS] + more[JOBS] > limits[JOBS])
		return error_set(error,
		    "you have %" PRIu64 " queued, and %" PRIu64
		    " more would pass the limit of %" PRIu64
		    " jobs (max-queued-jobs)%s",
		    queued[JOBS], more[JOBS], limits[JOBS],
		    weight_of_each(ticket) > 1 ?
			"; a job with long paths counts as several" :
			"");
	if (queued[BYTES] + more[BYTES] > limits[BYTES])
		return error_set(error,
		    "your decks, and any output of yours that is kept in the "
		    "spool, would take more of its disk than they leave for others");
	return 0;
}

/*
 * A user's tally only grows, so it is never less than what they have queued.
 * The queue itself is counted only when the tally would pass a limit.
 */
static int
add_to_tally(const struct queue_draft *draft, int fd, const json_t *ticket,
    const uint64_t limits[FIGURES], struct error *error)
{
	uint64_t queued[FIGURES];

	if ((counter_read(fd, 0, queued, FIGURES) == -1 ||
		check_limits(queued, ticket, limits, error) == -1) &&
	    count_queue(draft->spool, doc_number(ticket, "uid"), queued) == -1)
		return error_errno(error, "cannot read %s", draft->spool->path);
	if (check_limits(queued, ticket, limits, error) == -1)
		return -1;
	add_deck(queued, ticket);
	if (counter_write(fd, 0, queued, FIGURES) == -1)
		return cannot_write(draft, error);
	return 0;
}

/* Only for telling the owner of damage, which is not worth a sync. */
static void
note_owner(const struct spool *spool, uint64_t number, uint64_t uid)
{
	int fd = openat(spool->fd, OWNERS_FILE,
	    O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);

	if (fd != -1)
		(void)counter_write(fd, OWNERS_SLOT(number),
		    (const uint64_t[]){ number, uid }, 2);
	io_close(&fd);
}

static uint64_t
publish(const struct queue_draft *draft, uint64_t uid, struct error *error)
{
	const struct spool *spool = draft->spool;
	const uint64_t number = number_link(spool, draft->name);
	char name[SPOOL_NAME_SIZE];

	if (number != 0 && sys_sync(spool->fd) == 0) {
		note_owner(spool, number, uid);
		return number;
	}
	cannot_write(draft, error);
	/* The sender will be told that it failed, so it must not be sent. */
	if (number != 0)
		unlinkat(spool->fd, spool_name(name, QUEUE_PREFIX, number), 0);
	return 0;
}

uint64_t
queue_commit(struct queue_draft *draft, json_t *ticket, uint64_t limit,
    struct error *error)
{
	const uint64_t limits[FIGURES] = { limit, draft->max_bytes };
	const uint64_t uid = (uint64_t)doc_number(ticket, "uid");
	char name[SPOOL_NAME_SIZE];
	uint64_t number = 0;
	int tally = -1;

	spool_name(name, TALLY_PREFIX, uid);
	if (add_ticket(draft, ticket) == -1 ||
	    (tally = counter_open(draft->spool, name)) == -1)
		cannot_write(draft, error);
	else if (add_to_tally(draft, tally, ticket, limits, error) == 0)
		number = publish(draft, uid, error);
	io_close(&tally);
	return number;
}

void
queue_end(struct queue_draft *draft)
{
	int fd;

	unlinkat(draft->spool->fd, draft->name, 0);
	fclose(draft->file);
	draft->file = NULL;
	/* Only a hint: haspdisp also looks when it starts. */
	fd = openat(draft->spool->fd, SPOOL_WAKE,
	    O_WRONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC);
	if (fd != -1)
		io_write(fd, "", 1);
	io_close(&fd);
}
