#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>

#include "machine.h"

#define MAX_ADDRESS 0xffff
#define MAX_RANGE 256 /* Hercules keeps a range within one channel */
#define LOOPBACK "127.0.0.1"

static bool
has_word(char *const *words, const char *word)
{
	for (; *words != NULL; words++)
		if (strcasecmp(*words, word) == 0)
			return true;
	return false;
}

/* Of the last KEY=VALUE among the words. */
static const char *
value_of(char *const *words, const char *key, const char *usual)
{
	for (; *words != NULL; words++)
		if (strncasecmp(*words, key, strlen(key)) == 0)
			usual = *words + strlen(key);
	return usual;
}

char *
machine_path(const struct machine *machine, const char *path)
{
	char *whole;

	while (strncmp(path, "./", 2) == 0)
		path += 2;
	whole = path[0] == '/' ?
	    xstrdup(path) :
	    xasprintf("%s/%s",
		strcmp(machine->folder, "/") == 0 ? "" : machine->folder, path);
	/* A configuration may have come from Windows. */
	for (char *c = whole + strlen(whole) - strlen(path); *c != '\0'; c++)
		if (*c == '\\')
			*c = '/';
	return whole;
}

static void
set_port(struct unit *unit, const char *host, size_t length, const char *port)
{
	static const char *const any[] = { "", "*", "0.0.0.0", "localhost" };

	if (strtonum(port, 1, 65535, NULL) == 0) {
		unit->unfit = "it listens on no TCP port";
		return;
	}
	unit->port = xstrdup(port);
	unit->host = xasprintf("%.*s", (int)length, host);
	for (size_t i = 0; i < NITEMS(any); i++)
		if (strcasecmp(unit->host, any[i]) == 0) {
			free(unit->host);
			unit->host = xstrdup(LOOPBACK);
		}
}

/* Hercules writes [HOST:]PORT. */
static void
set_socket(struct unit *unit, const char *text)
{
	const char *colon = strrchr(text, ':');

	set_port(unit, text, colon != NULL ? (size_t)(colon - text) : 0,
	    colon != NULL ? colon + 1 : text);
}

/* False for the start-stop terminals that a 2703 serves as well. */
static bool
describe_line(struct unit *unit, char *const *operands)
{
	const char *host = value_of(operands, "lhost=", "");

	if (strcasecmp(value_of(operands, "lnctl=", "bsc"), "bsc") != 0)
		return false;
	if (strcasecmp(value_of(operands, "dial=", ""), "out") == 0)
		unit->unfit = "it only calls out";
	else
		set_port(
		    unit, host, strlen(host), value_of(operands, "lport=", ""));
	return true;
}

/* Only its name tells that a printer has the console's log, and not jobs. */
static bool
is_log(const struct unit *unit)
{
	const char *name = strrchr(unit->path, '/') + 1;

	return unit->address != 0x00e && unit->address != 0x00f &&
	    (strcasestr(name, "log") != NULL ||
		strcasestr(name, "hardcopy") != NULL);
}

/* Puts in the unit's address, for one statement that serves several. */
static char *
name_for(const struct unit *unit, const char *text)
{
	static const struct {
		const char *symbol;
		int digits;
	} symbols[] = { { "$(CUU)", 3 }, { "$(CCUU)", 4 }, { "$(DEVN)", 4 } };

	for (size_t i = 0; i < NITEMS(symbols); i++) {
		const char *at = strcasestr(text, symbols[i].symbol);

		if (at != NULL)
			return xasprintf(islower((unsigned char)at[2]) ?
				"%.*s%0*x%s" :
				"%.*s%0*X%s",
			    (int)(at - text), text, symbols[i].digits,
			    unit->address, at + strlen(symbols[i].symbol));
	}
	return xstrdup(text);
}

/* False if it has nothing mounted, or is a reader of a file. */
static bool
describe_device(
    const struct machine *machine, struct unit *unit, char *const *operands)
{
	char *name;

	if (operands[0] == NULL || strcmp(operands[0], "*") == 0)
		return false;
	unit->ebcdic = unit->kind == UNIT_PUNCH ?
	    !has_word(operands + 1, "ascii") :
	    has_word(operands + 1, "ebcdic");
	unit->lacks_eof =
	    unit->kind == UNIT_READER && !has_word(operands + 1, "eof");
	if (has_word(operands + 1, "sockdev")) {
		set_socket(unit, operands[0]);
	} else if (unit->kind == UNIT_READER) {
		return false;
	} else if (operands[0][0] == '|') {
		unit->unfit = "it prints to a command";
	} else if (strcmp(operands[0], "/dev/null") == 0) {
		unit->unfit = "its output is thrown away";
	} else {
		name = name_for(unit, operands[0]);
		unit->path = machine_path(machine, name);
		free(name);
		if (unit->kind == UNIT_PRINTER && is_log(unit))
			unit->kind = UNIT_LOG;
	}
	return true;
}

static struct unit *
find_unit(const struct machine *machine, unsigned long address)
{
	for (size_t i = 0; i < machine->count; i++)
		if (machine->units[i].address == address)
			return &machine->units[i];
	return NULL;
}

/* The words are its type and operands.  Hercules refuses a second one. */
static void
attach(struct machine *machine, unsigned address, char *const *words)
{
	static const struct {
		const char *type;
		enum unit_kind kind;
	} types[] = { { "2703", UNIT_LINE }, { "3505", UNIT_READER },
		{ "2501", UNIT_READER }, { "1442", UNIT_READER },
		{ "1403", UNIT_PRINTER }, { "3211", UNIT_PRINTER },
		{ "3203", UNIT_PRINTER }, { "3525", UNIT_PUNCH } };
	struct unit unit = { .address = address };
	size_t i = 0;

	while (i < NITEMS(types) && strcmp(words[0], types[i].type) != 0)
		i++;
	if (i == NITEMS(types) || find_unit(machine, address) != NULL)
		return;
	unit.kind = types[i].kind;
	if (unit.kind == UNIT_LINE ?
		!describe_line(&unit, words + 1) :
		!describe_device(machine, &unit, words + 1))
		return;
	machine->units =
	    xreallocarray(machine->units, machine->count + 1, sizeof(unit));
	machine->units[machine->count++] = unit;
}

static void
clear_unit(struct unit *unit)
{
	free(unit->host);
	free(unit->port);
	free(unit->path);
}

static void
detach(struct machine *machine, unsigned address, char *const *words)
{
	struct unit *unit = find_unit(machine, address);

	(void)words;
	if (unit == NULL)
		return;
	clear_unit(unit);
	memmove(unit, unit + 1,
	    (size_t)(machine->units + --machine->count - unit) * sizeof(*unit));
}

/* Addresses are written as 00E, 0:000E, 00E,00F, 00E-00F or 00E.2. */
static void
for_addresses(struct machine *machine, const char *list, char *const *words,
    void (*act)(struct machine *, unsigned, char *const *))
{
	if (strchr(list, ':') != NULL)
		list = strchr(list, ':') + 1;
	while (isxdigit((unsigned char)*list)) {
		char *end;
		unsigned long first = strtoul(list, &end, 16), last = first;

		if (*end == '-')
			last = strtoul(end + 1, &end, 16);
		else if (*end == '.')
			last = first + strtoul(end + 1, &end, 10) - 1;
		if ((*end != ',' && *end != '\0') || last > MAX_ADDRESS ||
		    last - first >= MAX_RANGE)
			return;
		for (; first <= last; first++)
			act(machine, (unsigned)first, words);
		list = end + (*end == ',');
	}
}

void
machine_statement(struct machine *machine, char *const *words)
{
	if (words[0] != NULL && strcasecmp(words[0], "attach") == 0)
		words++;
	if (words[0] == NULL || words[1] == NULL)
		return;
	if (strcasecmp(words[0], "codepage") == 0) {
		free(machine->codepage);
		machine->codepage = xstrdup(words[1]);
	} else if (strcasecmp(words[0], "detach") == 0) {
		for_addresses(machine, words[1], NULL, detach);
	} else {
		for_addresses(machine, words[0], words + 1, attach);
	}
}

void
machine_free(struct machine *machine)
{
	for (size_t i = 0; i < machine->count; i++)
		clear_unit(&machine->units[i]);
	free(machine->units);
	free(machine->codepage);
	free(machine->folder);
	*machine = (struct machine){ 0 };
}
