/* The ledger's decisions.  Each file uses only those listed above it. */
#ifndef LEDGER_RULES_H
#define LEDGER_RULES_H

#include <hasp/message.h>

#include "records.h"

/* store.c */
extern const char *const route_names[ROUTES];
void store_find_owner(struct ledger *, struct output *);

/* stoppage.c */
const char *printed_classes(const struct ledger *);
void stoppage_begins(struct ledger *, const struct message *);
void stoppage_ends(struct ledger *, const struct message *);
const char *stoppage_for(
    const struct ledger *, const struct try *); /* or NULL */

/* view.c */
json_t *view_job(const struct ledger *, const struct job *);

/* console.c: which of the host's lines answer which command. */
struct asker {
	/* True once it has all of its lines.  It may be NULL. */
	bool (*line)(
	    struct ledger *, void *, const char *, const struct message *);
	void (*done)(struct ledger *, void *, enum ledger_answer);
};

struct asking {
	const struct asker *asker;
	void *owner;	 /* freed afterwards */
	json_t *texts;	 /* taken over; with none, it only marks a place */
	bool counted;	 /* the asker knows when the answer is whole */
	bool marked;	 /* what the host has said before must come first */
	bool urgent;	 /* it waits for no earlier answer */
	uint64_t client; /* or 0 */
	uid_t uid;
	uint64_t patience; /* or 0 */
};

void console_ask(struct ledger *, struct asking);
bool console_order(
    struct ledger *, struct order, const struct asker *, void *owner);
bool console_take(struct ledger *, const char *, const struct message *,
    bool printed); /* false if it answers nobody */
unsigned console_abandoned(const struct ledger *, uid_t);
bool console_busy(const struct ledger *);
void console_new_call(struct ledger *);
void console_drop(struct ledger *, bool all);
void console_run(struct ledger *);

/* follow.c: when to ask about a try. */
void follow(struct ledger *, struct try *);	  /* soon, then ever less */
void follow_later(struct ledger *, struct try *); /* after an answer */
void follow_seldom(struct ledger *, struct try *);
void follow_now(struct ledger *, struct try *);
void follow_all(struct ledger *);

/* admit.c: which job goes next, so that its outputs can be told apart. */
struct job *admit_next(struct ledger *);
void admit_learn(struct ledger *, const struct output *);

/* haste.c: who should have the line's turn. */
void haste_begin(struct ledger *, const struct try *);
void haste_run(struct ledger *);
void haste_report(struct ledger *);

/* send.c: a job's way to the host. */
void send_start(struct ledger *);
void send_reader_notice(struct ledger *, const json_t *);
void send_deck_notice(struct ledger *, const json_t *);
void send_was_taken(struct ledger *, struct job *);
void send_was_cut(struct ledger *, struct job *);
void send_again(struct ledger *, struct job *);
void send_give_up(struct ledger *, struct job *, const char *why);
void send_abandon(struct ledger *, struct job *);
void send_run(struct ledger *);

/* number.c: which number is a try's. */
void number_give(struct ledger *, struct try *, unsigned host, unsigned number);
void number_taken(struct ledger *, struct try *, uint64_t until);
void number_receipt(struct ledger *, const struct message *, const char *text,
    const struct output *file);
void number_tagged(struct ledger *, const struct message *, const char *text);
void number_skipped(struct ledger *, const struct message *);
void number_settle(struct ledger *);

/* proof.c: whose an output is. */
#define MAX_SUSPECTS 16

struct suspects {
	size_t count; /* all of them, though only so many are listed */
	struct try *try[MAX_SUSPECTS];
};

bool proof_may_have_made(
    const struct ledger *, const struct try *, const struct output *);
void proof_suspects(
    const struct ledger *, const struct output *, struct suspects *);
bool proof_is_closed(
    struct ledger *, const struct output *, const struct suspects *);
struct try *proof_owner(
    struct ledger *, const struct output *, const struct suspects *);
bool proof_count_agrees(const struct job *, int64_t cards, int64_t blanks);

/* find.c: the number of a try whose receipt was lost. */
bool find_ask(struct ledger *, struct try *);
void find_run(struct ledger *);

/* parts.c: which parts make one output. */
void parts_add(struct output *, const struct identity *, const struct sample *);
void parts_join(struct ledger *, struct output *, struct output *rest);
struct output *parts_find_start(
    struct ledger *, const struct output *, const struct suspects *);
bool parts_may_follow(const struct output *cut, const struct output *);
struct output *parts_find_rest(struct ledger *, const struct output *cut);

/* held.c: output that the host keeps back. */
void held_counted(struct ledger *, struct try *, const struct sets *held,
    const struct sets *ready, uint64_t asked);
bool held_wants_count(struct ledger *, const struct try *);
bool held_by_class(struct ledger *, struct job *);
void held_judge(struct ledger *, struct try *);
void held_run(struct ledger *);

/* fate.c: what the host's word means for a job, and how it ends. */
void fate_status(struct ledger *, struct try *, const struct message *,
    uint64_t asked, uint64_t answered);
void fate_cancel(struct ledger *, struct try *);
void fate_unknown(struct ledger *, struct try *);
void fate_output(struct ledger *, struct try *);
void fate_run(struct ledger *);

/* enquiry.c: the questions. */
void enquiry_run(struct ledger *);

/* hear.c: the host's console lines. */
void hear_line(struct ledger *, const char *, const struct output *file);

/* filing.c: an output's way to its owner. */
void filing_run(struct ledger *);

/* settle.c: what becomes of the outputs that are waiting. */
void settle_run(struct ledger *);

/* receive.c: outputs as they arrive. */
void receive_notice(struct ledger *, const json_t *);
void receive_run(struct ledger *);

/* decks.c: decks, and the forgetting of their jobs. */
void decks_run(struct ledger *);

#endif
