/*
 * A ledger's whole world, in virtual time: users, a station's disk and pipe, a
 * line, and hosts that know whose every record really is.  A seed decides all.
 */
#ifndef TESTS_WORLD_H
#define TESTS_WORLD_H

#include <hasp/ledger.h>

#include "prng.h"

#define MAX_DECKS 8
#define MAX_HOST_JOBS 96
#define MAX_FILES 5
#define MAX_PARTS 1500
#define MAX_MESSAGES 400
#define MAX_DEVICES 4
#define PAGE 6 /* records between checkpoints */

/* What a person sent, and what really became of it. */
struct plan {
	const char *name;
	unsigned user;
	uint64_t queue_at, cancel_at, run_ms;
	unsigned lines, more_lines, cards[2], copies;
	unsigned data; /* jobs with the same print and punch the same records */
	bool job_held, output_held, release, watched;

	bool queued, on_disk, cancelled, meddled;
	unsigned runs;
	json_t *ticket;
};

enum file_state { FILE_READY, FILE_HELD, FILE_ACTIVE, FILE_SENT, FILE_DELETED };

struct file {
	struct host_job *job;
	enum file_state state;
	bool punch, log, piece, resumed;
	char class;
	unsigned length, checkpoint, data;
	uint64_t ready_at;
	uint64_t delivered; /* a bit for each record that its owner has */
};

enum place { ON_READER, IN_QUEUE, RUNNING, ENDED, PURGED };

struct host_job {
	struct plan *plan; /* NULL for a stranger's */
	const char *name, *programmer;
	unsigned host, number, room;
	char tag[TAG_SIZE];
	enum place place;
	bool held, gated, deleted, half, cancelled, purging;
	uint64_t until;
	unsigned punched;
	struct file files[MAX_FILES];
	size_t nfiles;
};

struct letter {
	char text[96];
	unsigned host;
	uint64_t at;
	bool printed;
};

/* A tmp file.  With no file it holds messages. */
struct part {
	struct file *file;
	uint8_t stream;
	unsigned from, to;
	bool resumed, opened, end_banner, end_mark, on_disk;
	enum closing closing;
	json_t *lines;
	unsigned filings;
	bool kept;
};

struct errand {
	uint64_t output, at;
	int step;
};

struct world {
	uint64_t random, now, calm_at;
	bool verbose;
	const char *fault;

	/* How it is set up, and how often each mishap comes, in thousandths. */
	struct ledger_options options;
	bool console, print_separators, punch_separators, healthy;
	unsigned printers, punches, hosts, last_number;
	unsigned drops, crashes, cold_starts, strangers, meddling, lateness;

	struct plan plans[MAX_DECKS];
	size_t nplans;
	struct host_job jobs[MAX_HOST_JOBS];
	size_t njobs;
	unsigned next_number[2], ncommands, ndrops, ncrashes;
	bool assumed; /* a stranger's nameless output has been given to a job */
	struct letter letters[MAX_MESSAGES];
	size_t nletters;

	bool up, started;
	unsigned host;
	uint64_t up_at;
	json_t *commands;
	struct {
		int step;
		struct plan *plan;
		struct host_job *job;
		unsigned room;
		char tag[TAG_SIZE];
	} reader;
	uint64_t devices[MAX_DEVICES]; /* the part on each, or 0 */
	struct part parts[MAX_PARTS];
	uint64_t next_part;
	bool owned[10000];

	struct ledger *ledger;
	json_t *records, *unread, *staged;
	size_t synced;
	struct errand errands[MAX_PARTS / 10];
	size_t nerrands;
};

/* What came of some runs. */
struct tally {
	uint64_t jobs, parts, drops, crashes, separated, unproved, kept, doubts,
	    commands;
};

/* Returns NULL, or what went wrong.  With `verbose` it tells the story. */
const char *world_run(
    const struct dialect *, uint64_t seed, bool verbose, struct tally *);

/* For the parts of the world. */
void story(const struct world *, const char *, ...) PRINTF_LIKE(2, 3);
void world_fail(struct world *, const char *);
unsigned roll(struct world *, unsigned limit);
bool befalls(struct world *, unsigned thousandths);

/* world_host.c */
void host_say(struct world *, unsigned host, const struct host_job *,
    const char *, ...) PRINTF_LIKE(4, 5);
struct host_job *host_read_job_card(struct world *, struct plan *);
void host_read_tag(struct world *, struct host_job *, unsigned, const char *);
void host_read_end(struct world *, struct host_job *);
void host_cut(struct world *, struct host_job *);
void host_obey(struct world *, const char *command);
void host_cold_start(struct world *);
void host_meddle(struct world *);
void host_add_stranger(struct world *);
uint64_t host_step(struct world *); /* returns when it next has work */

/* world_line.c */
void line_request(struct world *, const json_t *);
void line_drop(struct world *, bool told);
void line_step(struct world *);
bool line_is_busy(struct world *);
void line_describe(const struct world *, const struct part *, struct identity *,
    struct sample *);

/* world_shell.c */
void shell_start(struct world *);
void shell_turn(struct world *);
void shell_crash(struct world *);

/* world_judge.c */
void judge_filing(struct world *, const json_t *filing);
void judge_end(struct world *, struct tally *);

#endif
