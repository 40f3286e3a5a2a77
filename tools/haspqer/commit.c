/* The last step of a deck: its seal, its sender's limits and its number. */
#include <sys/stat.h>

#include <stdlib.h>
#include <unistd.h>

#include <hasp/doc.h>
#include <hasp/keys.h>
#include <hasp/warrant.h>

#include "haspqer.h"

static char sealing_key[WARRANT_KEY_SIZE]; /* "" in a user's own station */
static json_t *site;

int
commit_prepare(const struct config *config, uid_t caller, struct error *error)
{
	struct stat here;

	if (stat(".", &here) == 0)
		site = warrant_site(&here);
	if (*config->account == '\0' || geteuid() != 0)
		return 0;
	/* Or the caller could stop this process while it makes the secret. */
	if (setuid(0) == -1)
		return error_errno(error, "cannot become root");
	if (warrant_provide(config, error) == -1)
		return -1;
	return warrant_key(sealing_key, config, caller, error);
}

/* Nobody's decks and kept output may take more of the disk than they leave. */
static uint64_t
share_of_disk(const struct spool *spool, const struct line *line, uid_t uid)
{
	uint64_t room, taken;

	if (*sealing_key == '\0')
		return UINT64_MAX;
	room = spool_free_space(spool);
	taken =
	    line->reserve + line->reserve / 2 + spool_kept_bytes(spool, uid);
	return room > taken ? room - taken : 0;
}

uint64_t
commit_deck(struct queue_draft *draft, json_t *ticket, const struct line *line,
    uint64_t max_jobs, struct error *error)
{
	char *key = keys_shorten(doc_text(ticket, "key"));

	if (!doc_is(ticket, "key", key))
		doc_set_text(ticket, "key", key);
	free(key);
	if (site != NULL)
		json_object_set(ticket, "site", site);
	if (*sealing_key != '\0')
		warrant_seal_deck(sealing_key, ticket);
	draft->max_bytes =
	    share_of_disk(draft->spool, line, (uid_t)doc_number(ticket, "uid"));
	return queue_commit(draft, ticket, max_jobs, error);
}
