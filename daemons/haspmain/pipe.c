#include <stdlib.h>
#include <string.h>

#include <hasp/channel.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/log.h>
#include <hasp/notice.h>

#include "pipe.h"
#include "watch.h"

#define LAST_WORDS SECONDS(5)

static struct channel *pipe_end;
static bool has_read;

void
notice_open(void)
{
	pipe_end = channel_open(NOTICE_FD, NOTICE_LIMIT);
}

json_t *
notice_new(const char *kind)
{
	json_t *notice = json_object();

	doc_set_text(notice, "notice", kind);
	return notice;
}

void
notice_send(json_t *notice)
{
	channel_send(pipe_end, notice);
}

void
notice_flush(void)
{
	channel_flush(pipe_end);
}

size_t
notice_backlog(void)
{
	return channel_backlog(pipe_end);
}

json_t *
notice_reply(int64_t client)
{
	json_t *reply = notice_new("reply");

	doc_set_number(reply, "client", client);
	return reply;
}

/* The same trouble, call after call, is logged once. */
void
notice_line(
    const char *state, const char *cause, const char *text, size_t backup)
{
	static struct error told, logged;
	static const char *told_state = "";
	json_t *notice;

	if (strcmp(state, told_state) == 0 && strcmp(text, told.text) == 0)
		return;
	told_state = state;
	error_set(&told, "%s", text);
	if (strcmp(state, "calling") != 0 && strcmp(text, logged.text) != 0) {
		log_note("%s", text);
		logged = told;
	}
	notice = notice_new("line");
	doc_set_text(notice, "state", state);
	doc_set_text(notice, "cause", cause);
	doc_set_text(notice, "text", text);
	if (strcmp(state, "up") == 0)
		doc_set_number(notice, "backup", (int64_t)backup);
	notice_send(notice);
}

void
notice_reader(unsigned reader, bool ready)
{
	json_t *notice = notice_new("reader");

	doc_set_number(notice, "reader", reader);
	doc_set_flag(notice, "ready", ready);
	notice_send(notice);
}

void
notice_deck(unsigned reader, uint64_t cards, const char *step, const char *flag,
    const char *text)
{
	json_t *notice = notice_new("deck");

	doc_set_number(notice, "reader", reader);
	doc_set_number(notice, "cards", (int64_t)cards);
	doc_set_text(notice, "step", step);
	doc_set_text(notice, "text", text);
	if (flag != NULL)
		doc_set_flag(notice, flag, true);
	notice_send(notice);
}

void
notice_message(const char *text)
{
	json_t *notice = notice_new("message");

	doc_set_text(notice, "text", text);
	notice_send(notice);
}

/* Without haspdisp nothing is on record, so we stop as a crash would. */
json_t *
notice_request(void)
{
	json_t *request;

	if (!has_read && watch_ready(NOTICE_FD))
		channel_transfer(pipe_end);
	has_read = true;
	if ((request = channel_receive(pipe_end)) == NULL &&
	    channel_ended(pipe_end)) {
		log_note("haspdisp has gone; hanging up");
		exit(1);
	}
	return request;
}

void
notice_watch(void)
{
	notice_flush();
	watch_fd(NOTICE_FD, channel_events(pipe_end));
	has_read = false;
}

/* What does not get through, haspdisp finds in the spool at its next start. */
void
notice_close(void)
{
	channel_drain(pipe_end, clock_ms() + LAST_WORDS);
	channel_close(pipe_end);
}
