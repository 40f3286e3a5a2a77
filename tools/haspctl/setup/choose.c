#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>
#include <hasp/hercules.h>
#include <hasp/status.h>

#include "../haspctl.h"
#include "choose.h"

#define CLASSES_ROOM 64

static const char *const kind_names[] = { [UNIT_LINE] = "line",
	[UNIT_READER] = "reader",
	[UNIT_PRINTER] = "printer",
	[UNIT_PUNCH] = "punch",
	[UNIT_LOG] = "log" };

/* JES2's own devices are at 00C to 00F by custom; others come after them. */
static unsigned
precedence(const struct unit *unit)
{
	const bool customary = unit->address >= 0x00c && unit->address <= 0x00f;

	return customary ? unit->address : 0x10 + unit->address;
}

/* The usable unit of a kind that follows `after`, or the first; or NULL. */
static const struct unit *
next_unit(const struct machine *machine, enum unit_kind kind,
    const struct unit *after)
{
	const struct unit *next = NULL;

	for (size_t i = 0; i < machine->count; i++) {
		const struct unit *unit = &machine->units[i];

		if (unit->kind == kind && unit->unfit == NULL &&
		    (after == NULL || precedence(unit) > precedence(after)) &&
		    (next == NULL || precedence(unit) < precedence(next)))
			next = unit;
	}
	return next;
}

static const struct unit *
find_reader(const struct machine *machine, bool ebcdic)
{
	const struct unit *unit = NULL;

	do
		unit = next_unit(machine, UNIT_READER, unit);
	while (unit != NULL && unit->ebcdic != ebcdic);
	return unit;
}

/* A port that is not NULL stands for the unit's own. */
static void
write_device(const struct choice *choice, const struct survey *survey,
    const char *start, const struct unit *unit, const char *port)
{
	char *device = unit->path != NULL ?
	    reach_file(&survey->reach, unit->path) :
	    reach_port(&survey->reach, survey->relay, unit->host,
		port != NULL ? port : unit->port, unit->kind == UNIT_READER);

	print_setting(choice->keys, start, device);
	free(device);
}

static void
write_stream(const struct choice *choice, const struct survey *survey,
    uint8_t stream, const struct unit *unit)
{
	char name[STREAM_NAME_SIZE];

	fprintf(choice->keys, "\tstream \"%s\" { # %03X\n",
	    stream_name(stream, name), unit->address);
	write_device(choice, survey, "\tdevice =", unit, NULL);
	fprintf(
	    choice->keys, "%s\t}\n", unit->ebcdic ? "\t\tebcdic = true\n" : "");
}

static void
write_classes(
    const struct choice *choice, const struct stock *stock, const char *printed)
{
	if (stock == NULL)
		return;
	if (*printed != '\0')
		print_setting(choice->keys, "printed-classes =", printed);
	print_setting(choice->keys, "held-classes =", stock->held);
	print_setting(choice->keys, "discarded-classes =", stock->discarded);
}

/* The remote's number is its line's, where each has a line to itself. */
static const struct unit *
find_line(
    const struct choice *choice, const struct survey *survey, unsigned *number)
{
	const struct machine *machine = &survey->machine;
	const struct unit *first = next_unit(machine, UNIT_LINE, NULL);
	const char *remote = choice->remote != NULL ? choice->remote : "";
	const unsigned long wanted =
	    strtoul(remote + strcspn(remote, "123456789"), NULL, 10);

	*number = 1;
	for (const struct unit *unit = first;
	     unit != NULL && survey->stock != NULL;
	     unit = next_unit(machine, UNIT_LINE, unit), ++*number)
		if (choice->port != NULL ?
			strcmp(unit->port, choice->port) == 0 :
			*number == wanted)
			return unit;
	*number = 1;
	return first;
}

static void
choose_bsc(struct choice *choice, const struct survey *survey,
    const struct unit *line, unsigned number)
{
	const struct stock *stock = survey->stock;
	const char *classes =
	    stock != NULL ? stock_classes(stock->lines, line->address) : NULL;
	char remote[32];

	snprintf(remote, sizeof(remote), "REMOTE%u", number);
	write_device(choice, survey, "device =", line, choice->port);
	print_setting(choice->keys, "protocol =",
	    choice->protocol != NULL ? choice->protocol : "multileaving");
	print_setting(choice->keys,
	    "remote =", choice->remote != NULL ? choice->remote : remote);
	write_classes(choice, stock, classes != NULL ? classes : "");
	fprintf(choice->notes,
	    "Chose the BSC line at %03X (port %s), because on it the host acknowledges\n"
	    "each deck, takes any byte, and sends only this station's output.\n",
	    line->address, choice->port != NULL ? choice->port : line->port);
	choice->needs_recipe = classes == NULL;
	choice->unit = line->address;
	if (classes != NULL)
		fprintf(choice->notes,
		    "%s has it ready as shipped: change nothing there.\n",
		    stock->title);
	else if (next_unit(&survey->machine, UNIT_READER, NULL) != NULL)
		fputs(
		    "If JES2 has no remote for it, use the reader and printer instead, with\n"
		    "--protocol hercules.\n",
		    choice->notes);
}

static void
write_printers(const struct choice *choice, const struct survey *survey)
{
	char printed[CLASSES_ROOM] = "";
	const struct unit *unit = NULL;
	unsigned n = 0;
	bool known = survey->stock != NULL;

	while (
	    (unit = next_unit(&survey->machine, UNIT_PRINTER, unit)) != NULL) {
		const char *classes = known ?
		    stock_classes(survey->stock->printers, unit->address) :
		    NULL;

		if (++n > STREAM_UNITS) {
			fprintf(choice->notes,
			    "The printer at %03X is left out: a line has only %d.\n",
			    unit->address, STREAM_UNITS);
			continue;
		}
		write_stream(choice, survey, STREAM(STREAM_PRINTER, n), unit);
		if ((known = classes != NULL))
			strlcat(printed, classes, sizeof(printed));
	}
	write_classes(choice, survey->stock, known ? printed : "");
}

static const char *
why_not_bsc(const struct choice *choice, const struct machine *machine)
{
	if (next_unit(machine, UNIT_LINE, NULL) == NULL)
		return "it has\nno BSC line";
	if (choice->protocol != NULL)
		return "you asked\nfor them";
	return "its JES2\nhas no remote as shipped; `--protocol multileaving` takes the BSC line";
}

static void
explain_hercules(const struct choice *choice, const struct survey *survey,
    const struct unit *reader)
{
	const struct machine *machine = &survey->machine;

	fprintf(choice->notes,
	    "Chose the card reader at %03X (port %s) and the printers, because %s.\n"
	    "They need no change at the host.\n",
	    reader->address, choice->port != NULL ? choice->port : reader->port,
	    why_not_bsc(choice, machine));
	if (reader->lacks_eof)
		fputs(
		    "But add eof to the reader's statement, or no deck will end.\n",
		    choice->notes);
	if (next_unit(machine, UNIT_LOG, NULL) == NULL)
		fputs(
		    "No printer seems to have the console's log.  Host commands and --cancel\n"
		    "need it, as console-log.\n",
		    choice->notes);
	if (survey->stock != NULL && survey->stock->caveat != NULL)
		fprintf(choice->notes, "%s\n", survey->stock->caveat);
}

static void
list_unfit(FILE *out, const struct machine *machine, bool lines)
{
	for (size_t i = 0; i < machine->count; i++) {
		const struct unit *unit = &machine->units[i];

		if (unit->unfit != NULL && (unit->kind == UNIT_LINE) == lines)
			fprintf(out, "The %s at %03X is of no use: %s.\n",
			    kind_names[unit->kind], unit->address, unit->unfit);
	}
}

static _Noreturn void
refuse(const struct survey *survey, const char *lack)
{
	list_unfit(stderr, &survey->machine, true);
	list_unfit(stderr, &survey->machine, false);
	errx(1, "%s has %s; nothing was written",
	    survey->file != NULL ? survey->file : survey->stock->title, lack);
}

static const char *
known_page(const struct choice *choice, const struct survey *survey)
{
	/* Each agrees with the second in all of printable ASCII. */
	static const char *const alike[][2] = { { "437/037", "819/037" },
		{ "1252/037", "819/037" }, { "1252/1140", "819/037" },
		{ "437/1047", "819/1047" }, { "850/1047", "819/1047" },
		{ "1252/1047", "819/1047" } };
	const char *name = survey->machine.codepage;
	struct error error;

	if (name == NULL)
		return "default";
	for (size_t i = 0; i < NITEMS(alike); i++)
		if (strcmp(name, alike[i][0]) == 0) {
			fprintf(choice->notes,
			    "Its CODEPAGE %s is taken as %s, which is right only for ASCII.\n",
			    name, alike[i][1]);
			return alike[i][1];
		}
	if (hercules_page(name, &error) == NULL)
		errx(1, "%s has CODEPAGE %s, but %s; nothing was written",
		    survey->file, name, error.text);
	return name;
}

/* A second punch is seldom JES2's, and its cards could be taken for a job's. */
static void
choose_hercules(const struct choice *choice, const struct survey *survey)
{
	const struct machine *machine = &survey->machine;
	const struct unit *ascii = find_reader(machine, false);
	const struct unit *ebcdic = find_reader(machine, true);
	const struct unit *reader = ascii != NULL ? ascii : ebcdic;
	const struct unit *log = next_unit(machine, UNIT_LOG, NULL);
	const struct unit *punch = next_unit(machine, UNIT_PUNCH, NULL);

	write_device(choice, survey, "device =", reader, choice->port);
	print_setting(choice->keys, "protocol =", "hercules");
	print_setting(
	    choice->keys, "hercules-codepage =", known_page(choice, survey));
	if (log != NULL)
		write_device(choice, survey, "console-log =", log, NULL);
	if (ebcdic != NULL)
		write_stream(choice, survey,
		    STREAM(STREAM_READER, ascii != NULL ? 2 : 1), ebcdic);
	if (punch != NULL)
		write_stream(choice, survey, STREAM(STREAM_PUNCH, 1), punch);
	write_printers(choice, survey);
	explain_hercules(choice, survey, reader);
}

static void
name_source(const struct choice *choice, const struct survey *survey)
{
	if (survey->file == NULL)
		fprintf(choice->notes, "Took %s as it is shipped.\n",
		    survey->stock->title);
	else
		status_print(choice->notes, "Read %s%s%s.", survey->file,
		    survey->stock != NULL ? ", of " : "",
		    survey->stock != NULL ? survey->stock->title : "");
}

static void
ask_for_folder(const struct choice *choice, const struct survey *survey)
{
	const char *folder = survey->machine.folder;

	fprintf(choice->notes,
	    "\nYou must supply its folder, for which %s stands: correct the paths\n"
	    "in the file, or make that a link to it.  `haspctl setup FOLDER` would\n"
	    "have read them from its configuration.\n",
	    folder);
}

/* A 2703 is of little use to a JES2 that is shipped with no remote. */
static bool
prefers_hercules(const struct choice *choice, const struct survey *survey)
{
	if (choice->protocol != NULL)
		return strcasecmp(choice->protocol, "hercules") == 0;
	return choice->remote == NULL && survey->stock != NULL &&
	    survey->stock->lines->classes == NULL &&
	    next_unit(&survey->machine, UNIT_READER, NULL) != NULL &&
	    next_unit(&survey->machine, UNIT_PRINTER, NULL) != NULL;
}

void
choose_line(struct choice *choice, const struct survey *survey)
{
	const struct machine *machine = &survey->machine;
	const bool hercules = prefers_hercules(choice, survey);
	unsigned number;
	const struct unit *line = find_line(choice, survey, &number);

	name_source(choice, survey);
	if (line != NULL && !hercules) {
		choose_bsc(choice, survey, line, number);
		return;
	}
	if (choice->protocol != NULL && !hercules)
		refuse(survey,
		    "no BSC line; without --protocol, its reader is used");
	if (next_unit(machine, UNIT_READER, NULL) == NULL)
		refuse(survey,
		    "no reader on a port; add `000C 3505 localhost:3505 "
		    "sockdev ascii trunc eof`");
	if (next_unit(machine, UNIT_PRINTER, NULL) == NULL)
		refuse(
		    survey, "no printer to follow; add `000E 1403 prt00e.txt`");
	choose_hercules(choice, survey);
	list_unfit(choice->notes, machine, false);
	if (survey->file == NULL)
		ask_for_folder(choice, survey);
}
