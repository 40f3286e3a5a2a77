/*
 * One job's passage through the system: convert.c reads its JCL, execute.c
 * runs the steps with the programs of programs.c, edit.c and media.c, and
 * gather.c makes outputs of the data sets that sysout.c writes.
 */
#ifndef RUN_H
#define RUN_H

#include <stdbool.h>
#include <stdio.h>

#include <hasp/error.h>

#include "carriage.h"
#include "jobs.h"
#include "statement.h"
#include "store.h"

#define STEPS_MAX 255
#define DDS_MAX 4096
#define COND_TESTS 8
#define DSN_SIZE 56
#define WORK_MAX ((off_t)4 << 30) /* past which a job may copy no more */

/* Records that follow one another in the job's work file. */
struct extent {
	off_t start, end;
	uint32_t records;
};

/* Lines of text, kept in memory: the statements bound their number. */
struct lines {
	FILE *file;
	char *text;
	size_t size;
	uint32_t count;
};

struct cond {
	struct cond_test {
		unsigned code;
		char relation[3], step[NAME_SIZE];
	} tests[COND_TESTS];
	size_t count;
	bool even, only;
};

enum dd_kind { DD_DUMMY, DD_INSTREAM, DD_SYSOUT, DD_DATASET };

struct dd {
	char name[NAME_SIZE]; /* "" if it is concatenated to the one before */
	enum dd_kind kind;
	char dsn[DSN_SIZE];
	char carriage; /* 'A', 'M' or 0, from RECFM */
	struct extent data;
	bool written;

	/* For SYSOUT. */
	enum queue queue;
	char class, forms[FORMS_SIZE], fcb[FORMS_SIZE];
	unsigned copies;
	bool held;
	size_t output; /* the one of the job's that it is sent in */
};

struct step {
	char name[NAME_SIZE], program[NAME_SIZE], parm[101];
	struct cond cond;
	size_t first_dd, ndds;
	bool ran;
	unsigned code;
	unsigned system_abend, user_abend;
};

struct run {
	struct job *job;
	struct volume work;
	struct extent jcl; /* its listing */
	struct lines log, errors, messages;
	struct cond cond;
	struct step *steps;
	struct dd *dds;
	size_t nsteps, ndds;
	size_t logged; /* the bytes of `log` that the hardcopy log has seen */
	bool started;
};

void lines_add(struct lines *, const char *, ...) PRINTF_LIKE(2, 3);

/* Fills in the steps and the listing.  A JCL error leaves lines in `errors`. */
void convert(struct run *);

/* These return NULL, or the message for what is wrong with the statement. */
const char *jcl_check(const struct statement *);
const char *jcl_job(struct run *, const struct statement *);
const char *jcl_exec(struct run *, const struct statement *);
const char *jcl_dd(struct run *, const struct statement *);

/*
 * execute_begin is false if the job is not to run.  Otherwise execute_end
 * runs its steps, and the pair may be repeated.
 */
bool execute_begin(struct run *, unsigned initiator);
void execute_end(struct run *);

/* How long the steps say that they take. */
uint64_t program_time(const struct run *);

/* Sets the step's code or abend.  False if there is no such program. */
bool program_run(struct run *, struct step *);

/* A step's DD of that name, or NULL. */
struct dd *step_dd(const struct run *, const struct step *, const char *name);

/* What reading the DD gives; NULL for a data set that the job has not made. */
const struct extent *dd_content(const struct run *, const struct dd *);

/* Writing a DD: begin, add its records to the work file, and end. */
void dd_begin(const struct run *, struct dd *);
void dd_end(const struct run *, struct dd *, uint32_t records);

/* Edits the data as IEBGENER's control statements say; false if they err. */
bool edit_records(struct run *, const struct extent *control, struct extent *);

/* HASPPLOT and HASPTAPE.  They return the condition code. */
unsigned media_plot(
    struct run *, const struct step *, const struct extent *in, struct dd *out);
unsigned media_tape(
    struct run *, const struct step *, const struct extent *in, struct dd *out);

/* Adds a DD's document to a phase that has so many records before it. */
void media_copy(struct run *, struct volume *, const struct dd *,
    uint32_t before, bool last);

/* What JES2 keeps for each job, in the order in which it is printed. */
enum system_dataset {
	SYSTEM_LOG,
	SYSTEM_JCL,
	SYSTEM_MESSAGES,
	SYSTEM_DATASETS
};

bool sysout_has_system(const struct run *, enum system_dataset);
bool dd_has_output(const struct dd *);

/* Each adds one data set to an output, and counts its records there. */
void sysout_write_system(
    struct run *, struct carriage *, struct output *, enum system_dataset);
void sysout_write(
    struct run *, struct carriage *, struct output *, const struct dd *);

/* Writes the job's output file and fills in its outputs. */
void gather(struct run *);

#endif
