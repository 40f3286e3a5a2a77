#include <sys/socket.h>

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/account.h>
#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/control.h>
#include <hasp/doc.h>
#include <hasp/sys.h>

#include "../base/loop.h"
#include "../base/station.h"
#include "client.h"

/* A user's clients that stop reading are dropped before they cost more. */
#define MAX_BACKLOG (16U << 20)
#define TEXT_SIZE 2048
#define ACCEPT_PAUSE_MS 100

struct clients clients = TAILQ_HEAD_INITIALIZER(clients);

static void (*serve)(struct client *, json_t *);
static int listener = -1;
static uint64_t listen_at = CLOCK_NEVER;

static bool
is_behind(uid_t uid)
{
	const struct client *client;
	size_t unread = 0;

	TAILQ_FOREACH(client, &clients, link)
		if (client->caller.uid == uid)
			unread += channel_backlog(peer_channel(client->peer));
	return unread > MAX_BACKLOG;
}

void
client_send(struct client *client, json_t *reply)
{
	if (channel_backlog(peer_channel(client->peer)) > 0 &&
	    is_behind(client->caller.uid))
		client->dropped = true;
	if (client->dropped)
		json_decref(reply);
	else
		peer_send(client->peer, reply);
}

static void
lose_interest(struct client *client)
{
	if (client->interest == WANTS_JOBS)
		ledger_watch(station.ledger, client->selection, false);
	client->interest = WANTS_NOTHING;
}

static void
end_request(struct client *client, json_t *reply)
{
	client->busy = client->forwarded = false;
	lose_interest(client);
	client_send(client, reply);
}

void
client_done(struct client *client, json_t *reply)
{
	doc_set_flag(reply, "done", true);
	end_request(client, reply);
}

void
client_error(struct client *client, const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	end_request(client, json_pack("{s:o}", "error", doc_string(text)));
}

void
client_say(struct client *client, const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	client_done(client, json_pack("{s:o}", "text", doc_string(text)));
}

void
client_forward(struct client *client, json_t *request)
{
	if (station.pipe == NULL) {
		client_error(
		    client, "line %s is not running", station.line->name);
		return;
	}
	client->forwarded = true;
	doc_set_number(request, "client", (int64_t)client->serial);
	station_request(json_incref(request));
}

struct client *
client_find(uint64_t serial)
{
	struct client *client;

	TAILQ_FOREACH(client, &clients, link)
		if (client->serial == serial)
			break;
	return client;
}

void
client_reply_notice(json_t *notice)
{
	struct client *client =
	    client_find((uint64_t)doc_number(notice, "client"));

	if (client == NULL || !client->forwarded)
		return;
	json_object_del(notice, "notice");
	json_object_del(notice, "client");
	if (doc_flag(notice, "done") || *doc_text(notice, "error") != '\0')
		end_request(client, json_incref(notice));
	else
		client_send(client, json_incref(notice));
}

void
client_stored(bool stored)
{
	struct client *client;

	TAILQ_FOREACH(client, &clients, link) {
		if (client->once_stored == NULL)
			continue;
		if (stored)
			client_say(client, "%s", client->once_stored);
		else
			client_error(client,
			    "the change cannot be written to the spool");
		free(client->once_stored);
		client->once_stored = NULL;
	}
}

static void
client_free(void *owner)
{
	struct client *client = owner;

	if (client->forwarded)
		station_request(json_pack("{s:s, s:I}", "op", "forget",
		    "client", (json_int_t)client->serial));
	ledger_asker_gone(station.ledger, client->serial);
	lose_interest(client);
	free(client->once_stored);
	peer_close(client->peer);
	TAILQ_REMOVE(&clients, client, link);
	free(client);
}

static void
hear(void *owner, json_t *request)
{
	struct client *client = owner;

	/* One request at a time is all that the limits allow for. */
	if (client->busy)
		client->dropped = true;
	if (client->dropped)
		return;
	client->busy = true;
	if (is_behind(client->caller.uid))
		client_error(client, "your earlier answers are still unread");
	else
		serve(client, request);
}

static const struct peer_handler handler = { hear, client_free };

/* No one user may take every place, and the operator always has some. */
static bool
has_room_for(const struct client *newcomer)
{
	unsigned limit = station.config->max_clients, all = 0, own = 0;
	const struct client *client;

	TAILQ_FOREACH(client, &clients, link) {
		all++;
		own += client->caller.uid == newcomer->caller.uid;
	}
	if (newcomer->caller.is_operator)
		return own <= limit;
	return all <= limit && own <= (limit + 1) / 2;
}

struct client *
client_new(int fd)
{
	static uint64_t serial;
	struct client *client;
	uid_t uid;

	if (account_peer(fd, &uid) == -1) {
		close(fd);
		return NULL;
	}
	client = xcalloc(1, sizeof(*client));
	client->serial = ++serial;
	client->caller.uid = uid;
	client->caller.is_operator = account_is_operator(station.config, uid);
	client->peer = peer_open(
	    channel_open(fd, CONTROL_REQUEST_LIMIT), &handler, client);
	TAILQ_INSERT_TAIL(&clients, client, link);
	if (has_room_for(client))
		return client;
	client_error(client, "line %s has too many callers (max-clients is %u)",
	    station.line->name, station.config->max_clients);
	client_free(client);
	return NULL;
}

static void
accept_client(int socket)
{
	int fd = sys_accept(socket, SYS_BLOCKING);

	if (fd != -1) {
		client_new(fd);
	} else if (errno == EMFILE || errno == ENFILE) {
		loop_unwatch(socket);
		listen_at = clock_ms() + ACCEPT_PAUSE_MS;
	}
}

int
client_listen(void (*server)(struct client *, json_t *), struct error *error)
{
	serve = server;
	if ((listener = control_listen(station.spool.fd)) == -1)
		return error_errno(error, "cannot listen on %s/" SPOOL_CONTROL,
		    station.spool.path);
	loop_watch(listener, accept_client);
	return 0;
}

void
client_run(void)
{
	struct client *client, *next;

	TAILQ_FOREACH_SAFE(client, &clients, link, next)
		if (client->dropped)
			client_free(client);
	if (loop_due(listen_at)) {
		listen_at = CLOCK_NEVER;
		loop_watch(listener, accept_client);
	}
}
