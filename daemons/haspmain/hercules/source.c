/*
 * Its members of the section: "device", a digest; "known", once it has been
 * seen; "size", "head" and "tail", as last seen; "place"; and "overwritten".
 */
#include <sys/param.h>
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/log.h>
#include <hasp/notify.h>

#include "../station.h"
#include "../watch.h"
#include "owned.h"
#include "relay.h"
#include "source.h"
#include "state.h"

/* These take in the line of a first and of a last separator, with its time. */
#define HEAD_SIZE 8192
#define TAIL_SIZE 256

#define SEARCH_EVERY 250       /* a file that is being written over */
#define GROWTH_WAIT SECONDS(1) /* for a write to show in the size */
#define NOTIFY_REST 2	       /* Hercules makes two writes for each line */
#define SOONEST_LOOK 10
#define LATEST_LOOK 250

struct source {
	char *name, *path;
	enum source_use use;
	json_t *section;
	struct relay *relay;
	int fd;
	int failure; /* why its name cannot be opened, or 0 */
	bool looked;
	uint64_t grew_at;
	time_t modified, searched;
	uint64_t touched_at; /* when it changed without growing, or 0 */
	uint64_t search_at;
};

static struct {
	bool opened;
	int fd;
	uint64_t rest_until, stirred_at;
} changes = { .fd = -1 };

struct source *
source_open(const char *name, const char *device, enum source_use use)
{
	struct source *s = xcalloc(1, sizeof(*s));
	uint64_t digest = state_digest(device, strlen(device));
	bool first;

	*s = (struct source){ .name = xstrdup(name),
		.use = use,
		.section = state_section(name),
		.fd = -1 };
	if ((first = state_get(s->section, "device") != digest)) {
		json_object_clear(s->section);
		state_set(s->section, "device", digest);
	}
	if (device[0] == '/') {
		s->path = xstrdup(device);
		return s;
	}
	s->path = xasprintf("%s/" STATE_FILE ".%s", station->spool.path, name);
	s->relay = relay_open(device, s->path, s->section,
	    first && !(use == SOURCE_SEARCH && owned_any()));
	return s;
}

void
source_close(struct source *s)
{
	relay_close(s->relay);
	io_close(&s->fd);
	free(s->name);
	free(s->path);
	free(s);
}

/* 0 if those bytes are not all there. */
static uint64_t
digest_at(const struct source *s, uint64_t offset, uint64_t size)
{
	uint8_t bytes[HEAD_SIZE];

	if (pread(s->fd, bytes, (size_t)size, (off_t)offset) != (ssize_t)size)
		return 0;
	return size == 0 ? 0 : state_digest(bytes, (size_t)size);
}

static uint64_t
head(const struct source *s, uint64_t size)
{
	return digest_at(s, 0, MIN(size, HEAD_SIZE));
}

static uint64_t
tail(const struct source *s, uint64_t size)
{
	return digest_at(s, size - MIN(size, TAIL_SIZE), MIN(size, TAIL_SIZE));
}

static bool
keeps_head(const struct source *s)
{
	return head(s, state_get(s->section, "size")) ==
	    state_get(s->section, "head");
}

static bool
keeps_tail(const struct source *s)
{
	return tail(s, state_get(s->section, "size")) ==
	    state_get(s->section, "tail");
}

static bool
is_open_file(const struct source *s, const struct stat *named)
{
	struct stat open;

	return s->fd != -1 && fstat(s->fd, &open) == 0 &&
	    open.st_dev == named->st_dev && open.st_ino == named->st_ino;
}

static int
reopen(struct source *s, const struct stat *named)
{
	int fd;

	if (!S_ISREG(named->st_mode))
		return S_ISDIR(named->st_mode) ? EISDIR : ESPIPE;
	if ((fd = open(s->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC)) == -1)
		return errno;
	io_close(&s->fd);
	s->fd = fd;
	s->modified = 0;
	return 0;
}

static void
ask_to_be_woken(const struct source *s)
{
	if (!changes.opened)
		changes.fd = notify_open();
	changes.opened = true;
	if (changes.fd != -1 && s->relay == NULL)
		notify_add(changes.fd, s->path);
}

/* A file that has lost its name is read to its end before the next is begun. */
static void
follow_name(struct source *s, bool drained)
{
	struct stat named, old;

	s->failure = stat(s->path, &named) == -1 ? errno : 0;
	if (s->failure == 0 && is_open_file(s, &named))
		return;
	ask_to_be_woken(s);
	if (s->failure == 0 &&
	    (s->fd == -1 ||
		(drained && fstat(s->fd, &old) == 0 &&
		    (uint64_t)old.st_size == state_get(s->section, "size"))))
		s->failure = reopen(s, &named);
}

static enum source_news
start_again(struct source *s, const char *why)
{
	if (why != NULL && s->relay == NULL && !source_is_overwritten(s))
		log_note("%s: %s %s", s->name, s->path, why);
	state_set(s->section, "place", 0);
	watch_until(watch_now());
	return SOURCE_NEW;
}

static enum source_news
start_overwritten(struct source *s)
{
	enum source_news news = start_again(s, "is being written over");

	state_set(s->section, "overwritten", true);
	s->searched = time(NULL);
	s->search_at = watch_now() + SEARCH_EVERY;
	s->touched_at = 0;
	return news;
}

/* Times are in seconds, so a change within a search's own may have been missed.
 */
static enum source_news
search_again(struct source *s, const struct stat *now, bool drained)
{
	if (s->use != SOURCE_SEARCH || !drained || !owned_any() ||
	    (now->st_mtime == s->modified && now->st_mtime < s->searched) ||
	    !watch_due(s->search_at))
		return SOURCE_SAME;
	s->modified = now->st_mtime;
	return start_overwritten(s);
}

/* We may have come in after Hercules had written over the head. */
static bool
is_written_within(struct source *s, const struct stat *now, bool grew)
{
	if (grew || s->modified == 0)
		s->touched_at = 0;
	else if (now->st_mtime != s->modified && s->touched_at == 0)
		s->touched_at = watch_now();
	s->modified = now->st_mtime;
	return s->use == SOURCE_SEARCH && s->relay == NULL &&
	    now->st_size > 0 && s->touched_at != 0 &&
	    watch_due(s->touched_at + GROWTH_WAIT);
}

static enum source_news
compare(struct source *s, const struct stat *now, bool drained)
{
	bool same_size =
	    (uint64_t)now->st_size == state_get(s->section, "size");
	bool same_head = keeps_head(s), same_tail = keeps_tail(s);

	if (source_is_overwritten(s) && !same_size) {
		state_set(s->section, "overwritten", false);
		s->modified = now->st_mtime;
		return start_again(s, NULL);
	}
	if (!same_head && same_tail)
		return start_overwritten(s);
	if (source_is_overwritten(s))
		return same_tail ? search_again(s, now, drained) :
				   start_overwritten(s);
	if (!same_tail) {
		s->modified = 0;
		return start_again(s, "has been emptied or replaced");
	}
	return is_written_within(s, now, !same_size) ? start_overwritten(s) :
						       SOURCE_SAME;
}

static enum source_news
meet(struct source *s, uint64_t size)
{
	bool whole =
	    s->relay != NULL || (s->use == SOURCE_SEARCH && owned_any());

	state_set(s->section, "known", true);
	state_set(s->section, "place", whole ? 0 : size);
	return SOURCE_FIRST;
}

/* The new digests are taken first, so the old vouch for them. */
static enum source_news
measure(struct source *s, const struct stat *now, bool drained)
{
	uint64_t size = (uint64_t)now->st_size;
	uint64_t new_head = head(s, size), new_tail = tail(s, size);
	enum source_news news = state_get(s->section, "known") ?
	    compare(s, now, drained) :
	    meet(s, size);

	if (size != state_get(s->section, "size"))
		s->grew_at = changes.stirred_at = watch_now();
	state_set(s->section, "size", size);
	state_set(s->section, "head", new_head);
	state_set(s->section, "tail", new_tail);
	return news;
}

static bool
service_relay(struct source *s, bool drained)
{
	struct stat now;

	drained &= s->fd != -1 && fstat(s->fd, &now) == 0 &&
	    (uint64_t)now.st_size == source_size(s);
	return relay_service(
	    s->relay, drained, drained && source_place(s) == source_size(s));
}

enum source_news
source_look(struct source *s, bool drained)
{
	bool emptied = s->relay != NULL && service_relay(s, drained);
	enum source_news news;
	struct stat now;

	s->looked = true;
	follow_name(s, drained);
	if (s->fd == -1 || fstat(s->fd, &now) == -1) {
		/* All that it comes to hold will be new. */
		if (s->failure != ENOENT || state_get(s->section, "known"))
			return SOURCE_SAME;
		return meet(s, 0);
	}
	news = measure(s, &now, drained);
	if (!emptied)
		return news;
	state_save();
	return SOURCE_NEW;
}

uint64_t
source_size(const struct source *s)
{
	if (s->fd == -1 ||
	    (source_is_overwritten(s) && s->use != SOURCE_SEARCH))
		return source_place(s);
	return state_get(s->section, "size");
}

/* What is read is vouched for afterwards, since it may change at any moment. */
ssize_t
source_read(struct source *s, uint64_t offset, uint8_t *bytes, size_t size)
{
	uint64_t limit = source_size(s);
	ssize_t n;

	if (offset >= limit)
		return 0;
	n = pread(
	    s->fd, bytes, (size_t)MIN(size, limit - offset), (off_t)offset);
	if (n > 0 && keeps_tail(s) && keeps_head(s))
		return n;
	watch_until(watch_now() + SOONEST_LOOK);
	return -1;
}

uint64_t
source_place(const struct source *s)
{
	return state_get(s->section, "place");
}

void
source_keep(struct source *s, uint64_t place)
{
	state_set(s->section, "place", place);
}

bool
source_is_overwritten(const struct source *s)
{
	return state_get(s->section, "overwritten");
}

bool
source_is_placed(const struct source *s)
{
	return s->looked && (s->relay == NULL || !relay_is_seeking(s->relay));
}

bool
source_is_blocked(const struct source *s)
{
	if (s->relay != NULL)
		return relay_fault(s->relay) != NULL || !source_is_placed(s);
	return s->failure != 0 && s->failure != ENOENT;
}

bool
source_may_lag(const struct source *s)
{
	return s->relay != NULL || source_is_overwritten(s);
}

bool
source_is_unborn(const struct source *s)
{
	char *copy;
	bool has_folder;

	if (s->failure != ENOENT || s->fd != -1)
		return false;
	copy = xstrdup(s->path);
	has_folder = access(dirname(copy), F_OK) == 0;
	free(copy);
	return has_folder;
}

uint64_t
source_grew_at(const struct source *s)
{
	return s->grew_at;
}

static const char *
advice(int failure)
{
	if (failure == ENOENT)
		return "; check the path, though Hercules 3.13 makes the file "
		       "only when it first writes";
	if (failure == EACCES)
		return "; Hercules makes it with mode 0640, so join its group";
	return failure == ESPIPE ? "; follow a pipe with exec:cat" : "";
}

bool
source_trouble(const struct source *s, const char *cause, struct trouble *t)
{
	if (s->relay != NULL && relay_fault(s->relay) != NULL)
		error_set(&t->text, "%s: %s", s->name, relay_fault(s->relay));
	else if (s->failure != 0)
		error_set(&t->text, "%s: cannot read %s: %s%s", s->name,
		    s->path, strerror(s->failure), advice(s->failure));
	else if (source_is_overwritten(s) && s->use != SOURCE_SEARCH)
		error_set(&t->text,
		    "%s: %s is being written over, and cannot be followed; "
		    "take noclear off its device in Hercules",
		    s->name, s->path);
	else
		return false;
	t->cause = cause;
	return true;
}

/* Not every file system tells of changes, so we also look, less and less often.
 */
void
sources_watch(bool keen)
{
	uint64_t now = watch_now();

	if (changes.fd != -1 && watch_ready(changes.fd)) {
		notify_clear(changes.fd);
		changes.rest_until = now + NOTIFY_REST;
	}
	if (changes.fd != -1 && watch_due(changes.rest_until))
		watch_fd(changes.fd, POLLIN);
	if (!keen)
		changes.stirred_at = now;
	else if (changes.fd != -1)
		watch_until(now + LATEST_LOOK);
	else
		watch_until(now +
		    MIN(SOONEST_LOOK + (now - changes.stirred_at) / 16,
			LATEST_LOOK));
}
