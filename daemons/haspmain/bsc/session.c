#include <stdarg.h>
#include <stdio.h>

#include "../watch.h"
#include "session.h"

static struct session {
	struct link_options options;
	struct link *link;
	bool open;
	uint64_t moved_at;
	const char *cause;
	struct error why;
} session;

static struct link_counters earlier_calls;

void
session_begin(const struct link_options *options)
{
	session = (struct session){ .options = *options };
}

const struct link_options *
session_options(void)
{
	return &session.options;
}

bool
session_connect(void)
{
	session.link = link_new(&session.options, watch_now());
	return session.link != NULL;
}

struct link *
session_link(void)
{
	return session.link;
}

void
session_disconnect(void)
{
	earlier_calls = session_counters();
	link_free(session.link);
	session.link = NULL;
}

static void
add_counters(struct link_counters *sum, const struct link_counters *c)
{
	sum->blocks_sent += c->blocks_sent;
	sum->blocks_received += c->blocks_received;
	sum->bytes_sent += c->bytes_sent;
	sum->bytes_received += c->bytes_received;
	sum->naks_sent += c->naks_sent;
	sum->naks_received += c->naks_received;
	sum->crc_errors += c->crc_errors;
	sum->bcb_errors += c->bcb_errors;
	sum->duplicates += c->duplicates;
	sum->timeouts += c->timeouts;
	sum->wait_a_bit_ms += c->wait_a_bit_ms;
}

struct link_counters
session_counters(void)
{
	struct link_counters sum = earlier_calls;

	if (session.link != NULL)
		add_counters(&sum, link_counters(session.link));
	return sum;
}

bool
session_is_open(void)
{
	return session.open;
}

void
session_set_open(bool open)
{
	session.open = open;
}

void
session_move(void)
{
	session.moved_at = watch_now();
}

uint64_t
session_moved_at(void)
{
	return session.moved_at;
}

void
session_drop(const char *cause, const char *format, ...)
{
	va_list arguments;

	if (session.cause != NULL)
		return;
	session.cause = cause;
	va_start(arguments, format);
	vsnprintf(
	    session.why.text, sizeof(session.why.text), format, arguments);
	va_end(arguments);
	session.open = false;
	watch_until(watch_now());
}

const char *
session_cause(void)
{
	return session.cause;
}

const char *
session_why(void)
{
	return session.why.text;
}
