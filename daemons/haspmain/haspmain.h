/*
 * haspmain is one loop.  Each time round, every part does what it can without
 * waiting, and says with watch_fd and watch_until what should wake it next.
 *
 * line.c decides when to call, and call.c runs the call.  On each turn
 * output.c must first have stored what came; then console.c and reader.c fill
 * the block, and pace.c says when it goes.
 */
#ifndef HASPMAIN_H
#define HASPMAIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

#include <hasp/codepage.h>
#include <hasp/config.h>
#include <hasp/dialect.h>
#include <hasp/error.h>
#include <hasp/link.h>
#include <hasp/spool.h>
#include <hasp/tag.h>

#define SECONDS(n) ((uint64_t)(n)*1000)

/* station.c: what all the parts share. */
struct station {
	struct config *config; /* these four are replaced by a reload */
	const struct line *line;
	const struct codepage *page;
	struct dialect *dialect;
	struct spool spool;
	uint64_t now;

	struct link *link; /* NULL unless a call has been answered */
	struct link_options options;
	bool open;	      /* signed on, and new transfers may start */
	uint64_t progress_at; /* when a transfer last moved */
};

extern struct station station;

int station_load(const char *path, const char *name, struct error *);
bool station_stream_enabled(uint8_t stream);
void station_enable_stream(uint8_t stream, bool);

/* watch.c: the one place that waits. */
void watch_fd(int fd, short events);
void watch_until(uint64_t deadline);
bool watch_due(uint64_t deadline); /* else it watches for it */
void watch_eagerly(void);
void watch_wait(void);
bool watch_ready(int fd);

/* child.c: haspxmit and hasprecv, each known by its socket. */
enum child_kind { CHILD_XMIT, CHILD_RECV, CHILD_KINDS };

int child_take(enum child_kind); /* -1 and errno */
void child_return(enum child_kind, int *fd);
void children_service(void);

/* notice.c: the pipe to haspdisp. */
void notice_open(void);
json_t *notice_new(const char *kind);
void notice_send(json_t *);
void notice_flush(void);
size_t notice_backlog(void);
json_t *notice_request(void); /* the next one, or NULL */
void notice_watch(void);
void notice_close(void);

/* operator.c: the operations of control.h. */
void operator_request(const json_t *);
bool operator_wants_errors(void);
json_t *operator_reply(int64_t client);
void operator_add_stream(
    json_t *streams, uint8_t stream, const char *state, uint64_t records);

/* traffic.c: the last bytes on the line. */
struct call_outcome;

void traffic_begin(void);
void traffic_record(bool sent, const uint8_t *, size_t);
void traffic_save(const struct call_outcome *);
void traffic_show(int64_t client, bool follow);
void traffic_forget(int64_t client);

/* line.c: the life of the line, from call to call. */
void line_service(void);
void line_halt(bool at_once);
bool line_halted(void);
void line_stop(bool);
void line_set_work(bool);
void line_hurry(void);
void line_review(void);

/* disk.c: the reserve. */
enum disk_level { DISK_AMPLE, DISK_LOW, DISK_EXHAUSTED };

void disk_measure(void);
void disk_count(size_t written);
enum disk_level disk_level(void);

/* call.c: one call. */
enum call_state { CALL_NONE, CALL_CALLING, CALL_UP, CALL_OVER };

struct call_outcome {
	const char *cause; /* as in notice.h; "" if we ended it in good order */
	struct error why;
	uint64_t lasted; /* milliseconds signed on */
	bool was_up, moved_data, sent_deck;
};

void call_start(size_t index);
enum call_state call_state(void);
bool call_borrows(const struct config *);
void call_service(void);
void call_leave(void);
/* Has the call hung up, with nothing more acknowledged. */
void call_drop(const char *cause, const char *, ...) PRINTF_LIKE(2, 3);
struct call_outcome call_finish(void);
struct link_counters call_counters(void);

/* signon.c */
int signon_make(uint8_t card[CARD_COLUMNS], struct error *);
const char *signon_fault(const struct record *);

/* pace.c: how long to keep the turn. */
enum pace_news { PACE_FLOW, PACE_FOLLOW_UP };

void pace_heard(void);
void pace_note(enum pace_news);
void pace_expect(bool soon);
void pace_pass(void);
uint64_t pace_answer_at(void);
void pace_answered(void);

/* console.c: commands out, messages in. */
void console_queue(const json_t *texts);
void console_fill(void);
bool console_idle(void);
void console_forget(void);
void console_message(const struct record *);

/* feed.c: the cards that a haspxmit supplies. */
struct feed;

struct feed *feed_start(const json_t *request);
void feed_close(struct feed *);
enum feed_state { FEED_CARD, FEED_WAIT, FEED_END, FEED_DAMAGED, FEED_FAILED };
enum feed_state feed_peek(struct feed *, struct record *, struct error *);
enum card_role feed_advance(struct feed *);

/* reader.c: decks on their way out. */
enum readers_need {
	READERS_IDLE,
	READERS_NEED_HOST,
	READERS_NEED_ORDER, /* haspdisp's "end" */
	READERS_NEED_CARDS
};

void reader_request(const json_t *);
void reader_event(const struct link_event *);
bool reader_stop(uint8_t stream);
void readers_service(void);
void readers_fill(void);
bool readers_need(enum readers_need);
bool readers_unanswered(void);
void readers_give_up(const char *why);
void readers_describe(json_t *streams);

/* store.c: the file of one output. */
struct store;

void store_number_from(uint64_t);
struct store *store_begin(uint8_t stream);
void store_add(struct store *, const struct record *);
void store_truncate(struct store *);
void store_commit(struct store *);
void store_end(struct store *, bool whole);
bool store_unsynced(const struct store *);
bool store_service(struct store *); /* false once it is reported and freed */
uint64_t store_records(const struct store *);

/* output.c: the streams that bring output. */
void output_event(const struct link_event *);
bool output_stop(uint8_t stream);
void output_mention(uint8_t stream); /* list it, though it may be unused */
void outputs_commit(void);
void outputs_service(void);
uint64_t outputs_hold_until(void);
void outputs_regulate(void);
void outputs_answered(void);
bool outputs_flowing(void);
bool outputs_asked(void);
bool outputs_idle(void);
void outputs_cut(void);
void outputs_describe(json_t *streams);

#endif
