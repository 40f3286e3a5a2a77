/* A job's result, gathered from the lines of its log and system messages. */
#ifndef LISTING_RESULT_H
#define LISTING_RESULT_H

#include <stdbool.h>

#include <jansson.h>

#include <hasp/phrase.h>

#define ABEND_SIZE 16

struct result {
	json_t *steps, *messages;
	bool ran; /* a step ended with a condition code */
	unsigned code;
	char abend[ABEND_SIZE]; /* the first */
	bool jcl_error, refused;
	bool logged; /* the log has a line, so it would tell of a JCL error */
	bool bad_statement; /* a message is about one; it may only warn */
	json_t *unnamed;    /* the last step, if its end did not name it */
};

void result_init(struct result *);
void result_free(struct result *);

/* The log has a step's end only if it is abnormal, so steps come from here. */
void result_system_message(
    struct result *, const struct dialect *, const char *job, const char *text);
void result_log_line(
    struct result *, const struct dialect *, const char *job, const char *text);

/* Keeps a line that says why a job failed. */
void result_explain(struct result *, const char *text);

/* listing.h's object.  Success is believed only if no line can be missing. */
json_t *result_object(const struct result *, bool complete);

#endif
