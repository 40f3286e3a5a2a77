/* The cards that a link sends by itself: sign-on, command and sign-off. */
#include <string.h>
#include <strings.h>

#include <hasp/codepage.h>

#include "kind.h"

#define COMMAND_FIELD "{command}"

/* A card may hold a password, so no message quotes it. */
static int
punch(const struct line *line, const char *key, const char *text,
    struct link_card *card, struct error *error)
{
	const struct codepage *page = codepage_open(line->codepage, error);
	struct error unsaid;
	ssize_t length;

	if (page == NULL)
		return -1;
	memset(card->columns, EBCDIC_BLANK, CARD_COLUMNS);
	length = codepage_from_utf8(
	    page, text, card->columns, CARD_COLUMNS, &unsaid);
	if (length == -1)
		return error_set(error,
		    "line %s: %s: a card has at most 80 characters of %s",
		    line->name, key, page->name);
	codepage_upper(page, card->columns, CARD_COLUMNS);
	card->length = (uint8_t)length;
	return 0;
}

static int
punch_signon(const struct dialect *dialect, const struct line *line,
    struct link_options *options, struct error *error)
{
	struct card_text usual[SIGNON_CARDS];
	struct link_card cards[SIGNON_CARDS];
	const struct words *own = &line->signon_cards;
	size_t count = own->count;

	if (count > SIGNON_CARDS)
		return error_set(error,
		    "line %s: signon-cards: there can be at most %d",
		    line->name, SIGNON_CARDS);
	if (count == 0 && dialect->kind->sign_on != NULL)
		count = dialect->kind->sign_on(line, usual);
	if (count == 0) {
		config_signon(line, options->signon);
		return 0;
	}
	for (size_t i = 0; i < count; i++)
		if (punch(line, "signon-cards",
			own->count > 0 ? own->word[i] : usual[i].text,
			&cards[i], error) == -1)
			return -1;
	memcpy(options->signon, cards[0].columns, CARD_COLUMNS);
	options->habits.ngreeting = count - 1;
	memcpy(
	    options->habits.greeting, cards + 1, (count - 1) * sizeof(*cards));
	return 0;
}

static int
punch_command(const struct line *line, const char *text,
    struct link_habits *habits, struct error *error)
{
	struct card_text start;
	char *field;

	if (text == NULL)
		return 0;
	strlcpy(start.text, text, sizeof(start.text));
	if ((field = strstr(start.text, COMMAND_FIELD)) != NULL) {
		if (strcmp(field, COMMAND_FIELD) != 0)
			return error_set(error,
			    "line %s: command-card: nothing can follow %s",
			    line->name, COMMAND_FIELD);
		*field = '\0';
	}
	habits->own_commands = true;
	return punch(line, "command-card", start.text, &habits->command, error);
}

static int
punch_signoff(const struct line *line, const char *text,
    struct link_habits *habits, struct error *error)
{
	habits->no_signoff = text != NULL && strcasecmp(text, "none") == 0;
	if (text == NULL || habits->no_signoff)
		return 0;
	return punch(line, "signoff-card", text, &habits->signoff, error);
}

static const char *
either(const char *own, const char *usual)
{
	return *own != '\0' ? own : usual;
}

int
dialect_link_options(const struct dialect *dialect, const struct line *line,
    struct link_options *options, struct error *error)
{
	const struct dialect_kind *kind = dialect->kind;

	*options = config_link_options(line);
	options->between_stations = dialect->is_station;
	options->habits = kind->habits;
	options->habits.restarts = dialect_is_jes2(dialect);
	if (punch_signon(dialect, line, options, error) == -1 ||
	    punch_command(line, either(line->command_card, kind->command_card),
		&options->habits, error) == -1)
		return -1;
	return punch_signoff(line,
	    either(line->signoff_card, kind->signoff_card), &options->habits,
	    error);
}
