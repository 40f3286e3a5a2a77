#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"
#include "initiator.h"
#include "options.h"
#include "units.h"

#define COMMAND_SIZE 133
#define VERBS "ABCDEFHILNOPRSTZ"
#define JOB_VERBS "ACDEHLOPT"

static bool
ok(const struct command *c)
{
	console_say(c->from, NULL, 0, "OK");
	return true;
}

void
command_invalid(const struct command *c, const char *operand)
{
	console_say(c->from, NULL, 0, "%-9.9s INVALID OPERAND", operand);
}

/* $DMRn,'text' */
static bool
send_message(const struct command *c)
{
	const char *place = c->operand + 1 + (c->operand[1] == 'R');
	char *text;
	unsigned long remote = strtoul(place, &text, 10);

	if (text == place || *text++ != ',')
		return false;
	ok(c);
	if (remote == 0 || remote == units.remote)
		console_say(remote == 0 ? TO_CENTRAL : TO_REMOTE, NULL, 0,
		    "%c%3u,%s", c->from == TO_REMOTE ? 'R' : 'C', units.remote,
		    text);
	return true;
}

static bool
set_yes_no(bool *setting, const char *value)
{
	if (strcmp(value, "Y") != 0 && strcmp(value, "N") != 0)
		return false;
	*setting = value[0] == 'Y';
	return true;
}

static bool
set_printer(struct printer *p, const char *item)
{
	const char *value = item + 2;

	if (text_starts(item, "P="))
		return set_yes_no(&p->pauses, value);
	if (text_starts(item, "S="))
		return set_yes_no(&p->separators, value);
	if (text_starts(item, "F=")) {
		if (!(p->automatic = strcmp(value, "AUTOM") == 0))
			snprintf(p->forms, sizeof(p->forms), "%s", value);
		return true;
	}
	if (!text_starts(item, "Q=") || strlen(value) > options.class_limit)
		return false;
	snprintf(p->classes, sizeof(p->classes), "%s", value);
	return true;
}

static void
set_all(const struct command *c, struct printer *p, char *settings)
{
	for (const char *item; (item = strsep(&settings, ",")) != NULL;) {
		if (!set_printer(p, item)) {
			command_invalid(c, item);
			return;
		}
	}
	display_unit(c->from, p->stream);
}

static bool
control_printer(const struct command *c, struct printer *p, char *rest)
{
	if (c->verb == 'T') {
		set_all(c, p, rest);
		return true;
	}
	if (c->verb == 'S')
		p->drained = p->halted = p->paused = false;
	else if (c->verb == 'P')
		p->drained = true;
	else if (c->verb == 'Z')
		p->halted = true;
	else if (strchr("BCEFIN", c->verb) != NULL)
		printer_order(p, c->verb, rest != NULL ? rest : "");
	else
		return false;
	return ok(c);
}

/* The line, the initiator and the readers only start and stop. */
static bool
start_or_stop(const struct command *c, bool *drained)
{
	if (c->verb != 'S' && c->verb != 'P')
		return false;
	*drained = c->verb == 'P';
	return ok(c);
}

static bool
control_unit(const struct command *c)
{
	char name[COMMAND_SIZE], *rest = name;
	uint8_t stream;

	snprintf(name, sizeof(name), "%s", c->operand);
	stream = units_stream(strsep(&rest, ","));
	if (units_printer(stream) != NULL)
		return control_printer(c, units_printer(stream), rest);
	if (units_reader(stream) != NULL) {
		units_reader(stream)->jammed &= c->verb != 'S';
		return start_or_stop(c, &units_reader(stream)->drained);
	}
	if (c->from != TO_CENTRAL)
		return false;
	if (strcmp(name, "I") == 0 || strcmp(name, "I1") == 0)
		return start_or_stop(c, &initiator_drained);
	if (!units_is_line(name))
		return false;
	if (c->verb != 'E')
		return start_or_stop(c, &units.drained);
	units.restarting = true;
	return ok(c);
}

/* False if the operand is invalid. */
static bool
perform(const struct command *c)
{
	if (strchr(JOB_VERBS, c->verb) != NULL &&
	    (c->operand[0] == 'J' || c->operand[0] == '\''))
		return command_jobs(c);
	if (c->verb == 'R')
		return command_route(c);
	if (c->verb == 'D' && c->operand[0] == 'M')
		return send_message(c);
	if (c->verb == 'D')
		return display(c->from, c->operand);
	return control_unit(c);
}

static bool
is_known(const char *text, enum audience from)
{
	if (from == TO_REMOTE &&
	    (text_starts(text, "TJ") || text_starts(text, "T'") ||
		text_starts(text, "OQ")))
		return false;
	return text[0] != '\0' && strchr(VERBS, text[0]) != NULL;
}

static void
run_one(const char *text, enum audience from)
{
	const struct command c = { from, text[0], text + (text[0] != '\0') };

	if (from == TO_REMOTE && options.ignored != NULL &&
	    text_starts(text, options.ignored + (options.ignored[0] == '$')))
		return;
	if (!is_known(text, from))
		console_say(from, NULL, 0, "$%-8.8s INVALID COMMAND", text);
	else if (!perform(&c))
		command_invalid(&c, c.operand);
}

void
command_run(const char *text, enum audience from)
{
	char command[COMMAND_SIZE] = "";
	bool quoted = false;
	size_t length = 0;

	text += text[0] != '\0';
	if (from == TO_REMOTE)
		console_say(
		    TO_CENTRAL, NULL, 249, "R%-3u $%s", units.remote, text);
	/* Outside apostrophes, blanks and case mean nothing. */
	for (; *text != '\0'; text++) {
		quoted ^= *text == '\'';
		if (!quoted && *text == ';') {
			command[length] = '\0';
			run_one(command, from);
			length = 0;
		} else if ((quoted || *text != ' ') &&
		    length < sizeof(command) - 1) {
			command[length++] =
			    (char)(quoted ? *text :
					    toupper((unsigned char)*text));
		}
	}
	command[length] = '\0';
	run_one(command, from);
}
