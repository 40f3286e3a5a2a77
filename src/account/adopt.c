/*
 * What release 1.0 stored has no seals.  It is taken at its word once, when the
 * secret is made: until then the service account could act as anyone anyway.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/delivery.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/journal.h>
#include <hasp/queue.h>

#include "seal.h"

struct adoption {
	FILE *out;
	const char *secret;
	json_t *seen, *commons; /* by seal, and by deck */
	struct spool spool;
};

static void
adopt(struct adoption *adoption, enum warrant_kind kind, const json_t *object,
    const json_t *uid)
{
	char key[WARRANT_KEY_SIZE], seal[WARRANT_SEAL_SIZE];

	if (!json_is_object(object) || !json_is_integer(uid))
		return;
	seal_derive(key, adoption->secret, (uid_t)json_integer_value(uid));
	warrant_compute(seal, key, kind, object);
	explicit_bzero(key, sizeof(key));
	if (!doc_flag(adoption->seen, seal))
		fprintf(adoption->out, "%s\n", seal);
	doc_set_flag(adoption->seen, seal, true);
}

/* What a deck's jobs have in common may be in an earlier record. */
static json_t *
ticket_of(struct adoption *adoption, const json_t *record)
{
	json_t *ticket = json_object(),
	       *own = json_object_get(record, "ticket");
	char deck[SPOOL_NAME_SIZE];

	spool_name(deck, "", (uint64_t)doc_number(record, "deck"));
	json_object_set(
	    adoption->commons, deck, json_object_get(record, "common"));
	if (own != NULL)
		json_object_update(
		    ticket, json_object_get(adoption->commons, deck));
	json_object_update(ticket, own);
	return ticket;
}

static void
adopt_record(void *adoption, const char *text, off_t offset, size_t length)
{
	json_t *record = json_loads(text, 0, NULL);
	json_t *ticket = ticket_of(adoption, record);
	const json_t *filing = json_object_get(record, "filing");

	(void)offset, (void)length;
	adopt(adoption, WARRANT_TICKET, ticket, json_object_get(ticket, "uid"));
	json_decref(ticket);
	adopt(adoption, WARRANT_STAGED, json_object_get(filing, "staged"),
	    json_object_get(filing, "uid"));
	adopt(adoption, WARRANT_RUN, filing, json_object_get(filing, "runner"));
	json_decref(record);
}

static int
adopt_deck(struct adoption *adoption, int folder, uint64_t number)
{
	json_t *deck = queue_ticket(&adoption->spool, number), *entry;
	size_t i;

	(void)folder;
	if (deck == NULL)
		return errno == ENOENT || errno == EINVAL ? 0 : -1;
	json_array_foreach(json_object_get(deck, "jobs"), i, entry) {
		json_t *ticket = seal_job_ticket(deck, entry);

		adopt(adoption, WARRANT_TICKET, ticket,
		    json_object_get(deck, "uid"));
		json_decref(ticket);
	}
	json_decref(deck);
	return 0;
}

/* A file that is gone or damaged gives NULL, and is no failure. */
static int
load(int folder, const char *name, json_t **document)
{
	char *text = file_read(folder, name, DELIVERY_LIMIT);

	*document = NULL;
	if (text == NULL)
		return errno == ENOENT ? 0 : -1;
	*document = json_loads(text, 0, NULL);
	free(text);
	return 0;
}

static int
adopt_run(struct adoption *adoption, int folder, uint64_t number)
{
	char name[SPOOL_NAME_SIZE];
	json_t *run;

	if (load(folder, spool_name(name, "run", number), &run) == -1)
		return -1;
	adopt(adoption, WARRANT_RUN, run, json_object_get(run, "uid"));
	json_decref(run);
	return 0;
}

static int
adopt_each(struct adoption *adoption, const char *path, const char *prefix,
    int (*adopt_one)(struct adoption *, int folder, uint64_t))
{
	int folder = openat(
	    adoption->spool.fd, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	uint64_t *numbers = NULL;
	size_t count = 0;
	int result;

	if (folder == -1)
		return errno == ENOENT ? 0 : -1;
	result = spool_list(folder, prefix, &numbers, &count);
	for (size_t i = 0; i < count && result == 0; i++)
		result = adopt_one(adoption, folder, numbers[i]);
	free(numbers);
	io_close(&folder);
	return result;
}

/* In the order in which work moves, as the line may be running. */
static int
adopt_spool(struct adoption *adoption, json_t **assigned, struct error *error)
{
	const struct spool *spool = &adoption->spool;
	struct journal journal;

	if (adopt_each(adoption, ".", QUEUE_PREFIX, adopt_deck) == -1 ||
	    journal_read(&journal, spool, SPOOL_JOBS, adopt_record, adoption,
		error) == -1 ||
	    adopt_each(adoption, "sque", "run", adopt_run) == -1 ||
	    load(spool->fd, SPOOL_ASSIGNED, assigned) == -1)
		return error_errno(error, "cannot read all of %s", spool->path);
	return 0;
}

int
adopt_line(FILE *out, const char *secret, const struct config *config,
    const struct line *line, json_t **assigned, struct error *error)
{
	struct adoption adoption = { .out = out, .secret = secret };
	int result;

	*assigned = NULL;
	if (spool_look(&adoption.spool, config->spool, line->name, error) == -1)
		return errno == ENOENT || errno == EINVAL ? 0 : -1;
	adoption.seen = json_object();
	adoption.commons = json_object();
	result = adopt_spool(&adoption, assigned, error);
	json_decref(adoption.commons);
	json_decref(adoption.seen);
	spool_close(&adoption.spool);
	return result;
}
