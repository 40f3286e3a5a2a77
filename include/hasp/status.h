/* The replies of control.h, as a command takes them and a person reads them. */
#ifndef HASP_STATUS_H
#define HASP_STATUS_H

#include <stdint.h>
#include <stdio.h>

#include <hasp/control.h>

/* How long a running line may take over a request that it answers itself. */
#define STATUS_PATIENCE_MS 10000

/*
 * The next reply, for the caller to release.  NULL if it is an error (EINVAL),
 * if the channel has ended (EPIPE) or if clock_ms has passed (ETIMEDOUT).
 */
json_t *status_next(
    struct channel *, const struct line *, uint64_t deadline, struct error *);

/* Asks, releasing the request, and gives status_next's first reply. */
json_t *status_call(const struct config *, const struct line *, json_t *request,
    struct error *);
json_t *status_call_within(const struct config *, const struct line *,
    json_t *request, uint64_t patience_ms, struct error *);

/* A line object's state and its cause in one sentence, to be freed. */
char *status_of_line(const json_t *line);

/* A job's result, or NULL.  One that was cancelled was not refused. */
const json_t *status_result(const json_t *job);

/* Writes "CC 0004 (ONE CC 0000, TWO CC 0004)", with no newline. */
void status_put_result(FILE *, const json_t *result);

/* How far a job's transfer has come, else its result, else "". */
#define STATUS_JOB_SIZE 64
void status_of_job(const json_t *job, char text[STATUS_JOB_SIZE]);

/* Prints a job's note, what it lacks, and where its outputs went. */
void status_print_details(FILE *, int indent, const json_t *job);

/* "12:04:59" for a time today, else "Dec 20 12:04". */
#define STATUS_TIME_SIZE 32
const char *status_time(char text[STATUS_TIME_SIZE], int64_t seconds);

/* Prints an array of jobs as a table, or nothing if it is empty. */
void status_print_jobs(FILE *, const json_t *jobs, bool owners);

/* Prints a line of text, with a '?' for each control character in it. */
void status_print(FILE *, const char *, ...) PRINTF_LIKE(2, 3);

/* Prints a value on one line of standard output. */
void status_print_json(const json_t *);

/* The exit status, or 1 and a complaint if the output was not written. */
int status_exit(int status);

/* Runs haspinit or hasphalt, showing only its errors.  True if it succeeds. */
bool status_run(const char *const argv[]);

#endif
