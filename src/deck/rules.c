/* What a line and its host allow in a deck. */
#include <hasp/hercules.h>

#include "judge.h"

#define USUAL_MAX_CARDS 10000000
#define USUAL_MAX_JOBS 100000

/* A line's own patterns have no bearing on a deck. */
struct dialect *
rules_dialect(const struct line *line, struct error *error)
{
	struct line bare = *line;

	bare.npatterns = 0;
	return dialect_open(&bare, error);
}

static int
take_hosts_rules(struct deck_rules *rules, struct error *error)
{
	struct dialect *dialect = rules_dialect(rules->line, error);
	int result;

	if (dialect == NULL)
		return -1;
	rules->for_station = dialect_traits(dialect).is_station;
	rules->kind = dialect_traits(dialect).decks;
	result =
	    dialect_link_options(dialect, rules->line, &rules->link, error);
	dialect_close(dialect);
	if (result == 0 && rules->line->hercules &&
	    hercules_ebcdic_reader(rules->line) == 0 &&
	    (rules->ascii_reader = hercules_page(
		 rules->line->hercules_codepage, error)) == NULL)
		return -1;
	return result;
}

int
deck_rules(struct deck_rules *rules, const struct config *config,
    const struct line *line, const char *codepage, struct error *error)
{
	const char *page = CODEPAGE_DEFAULT;

	*rules = (struct deck_rules){ .line = line,
		.link.transparent = true,
		.max_cards = USUAL_MAX_CARDS,
		.max_jobs = USUAL_MAX_JOBS };
	if (line != NULL) {
		struct stream_config reader =
		    config_stream(line, STREAM(STREAM_READER, 1));

		if (take_hosts_rules(rules, error) == -1)
			return -1;
		rules->link.transparent &= reader.transparent;
		rules->max_cards = config->max_cards;
		rules->max_jobs = config->max_queued_jobs;
		page = reader.codepage;
	}
	rules->codepage =
	    codepage_open(codepage != NULL ? codepage : page, error);
	return rules->codepage != NULL ? 0 : -1;
}
