#include <sys/file.h>

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>

#include "base/loop.h"
#include "base/station.h"
#include "clients/request.h"
#include "offline.h"
#include "turn.h"

#define CLIENT_MS 10000
#define LOCK_MS 50
#define LOCK_STEP_MS 5
#define REASON_LIMIT 512

/* The line may be starting, and then the lock never comes. */
static int
lock_line(struct error *error)
{
	uint64_t deadline = clock_ms() + LOCK_MS;
	int fd = openat(
	    station.spool.fd, SPOOL_LOCK, O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	while (fd != -1 && flock(fd, LOCK_EX | LOCK_NB) == -1) {
		if (errno != EWOULDBLOCK || clock_ms() > deadline)
			io_close(&fd);
		else
			poll(NULL, 0, LOCK_STEP_MS);
	}
	return fd == -1 ? error_errno(error, "cannot lock the spool") : fd;
}

static void
describe_halt(void)
{
	bool stopped = faccessat(station.spool.fd, SPOOL_STOP, F_OK, 0) == 0;
	char *reason = file_read(station.spool.fd, SPOOL_DEAD, REASON_LIMIT);
	json_t *state = json_pack("{s:s, s:s, s:s}", "state", "halted", "cause",
	    stopped ? "stopped" : "", "text",
	    stopped ? "stopped by the operator" : "");

	if (reason != NULL && !stopped && *reason != '\0') {
		reason[strcspn(reason, "\n")] = '\0';
		doc_set_text(state, "text", reason);
	}
	station_set_state(state);
	json_decref(state);
	free(reason);
}

static void
answer(struct client *client, json_t *request)
{
	struct error error;
	int lock = lock_line(&error);
	bool changed;

	client_send(client,
	    json_pack("{s:b}", "locked", lock == -1 && errno == EWOULDBLOCK));
	loop_flush();
	if (lock == -1 || turn_start(&error) == -1) {
		client_error(client, "%s", error.text);
	} else {
		describe_halt();
		request_serve(client, request);
		changed = client->once_stored != NULL;
		turn_take(changed);
		/* Or queueing and cancelling could fill the disk. */
		if (changed)
			ledger_tidy(station.ledger);
		turn_take(false);
	}
	io_close(&lock);
}

void
offline_serve(void)
{
	struct client *client = client_new(STDIN_FILENO);
	struct channel *channel;
	json_t *request;

	if (client == NULL)
		exit(1);
	/* The caller is never waited for while the lock is held. */
	channel = peer_channel(client->peer);
	if ((request = channel_wait(channel, clock_ms() + CLIENT_MS)) == NULL)
		exit(1);
	answer(client, request);
	exit(channel_drain(channel, clock_ms() + CLIENT_MS) == 0 ? 0 : 1);
}
