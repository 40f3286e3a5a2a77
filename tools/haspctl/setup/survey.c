#include <err.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>

#include "cnf.h"
#include "survey.h"

/*
 * These scripts run where Hercules is.  This one prints the folder that it
 * runs in, then the files that may be its configuration.  The turnkey systems
 * have many, of which the first is known.
 */
#define LIST_FILES                                                           \
	"unset CDPATH; case $1 in \\~*) set -- \"$HOME${1#?}\"; esac; "      \
	"if test -f \"$1\"; then cd \"$(dirname \"$1\")\" || exit; "         \
	"named=$PWD/${1##*/}; else cd \"$1\" 2>&- || exit; fi; "             \
	"test \"${PWD##*/}\" = conf && cd ..; pwd; "                         \
	"for f in \"$named\" \"$PWD/conf/tk5.cnf\" \"$PWD/conf/tk4-.cnf\"; " \
	"do test -f \"$f\" && echo \"$f\" && exit; done; "                   \
	"for f in *.cnf *.conf *.cfg */*.cnf conf/*.conf; "                  \
	"do test -f \"$f\" && echo \"$PWD/$f\"; done; true"

/*
 * And this the folders that have one.  Only a container is searched from its
 * root, which has /tmp; MVS/CE's image keeps its configuration in /config.
 */
#define LIST_FOLDERS                                                         \
	"for d in ${1:+/config} . ./* \"$HOME\"/* /opt/* ${1:+/*}; do "      \
	"for f in conf/tk5.cnf conf/tk4-.cnf conf/local.cnf local.cnf "      \
	"hercules.cnf; do test -f \"$d/$f\" && echo \"$d\" && break; done; " \
	"done; true"

/* One file, read as the configuration. */
struct reading {
	const char *path;
	const struct stock *stock;
	struct machine machine;
	json_t *missing;
};

static json_t *
first_symbols(const struct survey *survey, const struct reading *reading)
{
	json_t *symbols = json_object();
	char *text = reach_run(&survey->reach, "env"), *parm;

	cnf_assign(symbols, text != NULL ? text : "");
	free(text);
	if (reading->stock != NULL && reading->stock->parm != NULL) {
		parm = machine_path(&reading->machine, reading->stock->parm);
		text = cnf_fetch(&survey->reach, parm);
		cnf_assign(symbols, text != NULL ? text : "");
		free(text);
		free(parm);
	}
	return symbols;
}

/* Adds the files that it includes to `included`. */
static struct reading
read_file(const struct survey *survey, const char *folder, const char *path,
    json_t *included)
{
	struct reading reading = { .path = path,
		.machine.folder = xstrdup(folder),
		.missing = json_array() };
	struct cnf cnf = { .reach = &survey->reach,
		.machine = &reading.machine,
		.included = json_object(),
		.missing = reading.missing };
	char *text = cnf_fetch(&survey->reach, path);

	if (text == NULL) {
		warnx("cannot read %s", path);
		text = xstrdup("");
	}
	reading.stock = stock_of(path, text);
	cnf.symbols = first_symbols(survey, &reading);
	if (!doc_is(cnf.symbols, "HERCULES_CP", ""))
		reading.machine.codepage =
		    doc_bytes(cnf.symbols, "HERCULES_CP");
	cnf_read(&cnf, path, text);
	json_object_del(cnf.included, path);
	json_object_update(included, cnf.included);
	json_decref(cnf.included);
	json_decref(cnf.symbols);
	free(text);
	return reading;
}

/* How likely a file is to be the one in use; 0 if it is not. */
static int
rank(const struct reading *reading, const json_t *included)
{
	bool listens = false;

	if (json_object_get(included, reading->path) != NULL)
		return 0;
	for (size_t i = 0; i < reading->machine.count; i++)
		listens |= reading->machine.units[i].port != NULL;
	if (!listens)
		return 1;
	return reading->stock != NULL ? 3 : 2;
}

/* Where two are as likely, the user must say. */
static struct reading *
best_of(struct reading *readings, size_t count, const json_t *included)
{
	struct reading *best = readings, *rival = NULL;

	for (struct reading *r = readings + 1; r < readings + count; r++)
		if (rank(r, included) > rank(best, included)) {
			best = r;
			rival = NULL;
		} else if (rank(r, included) == rank(best, included)) {
			rival = r;
		}
	if (rival != NULL && rank(best, included) > 1)
		errx(1, "Hercules may run with %s or %s; name that file",
		    best->path, rival->path);
	return best;
}

static void
adopt(struct survey *survey, struct reading *reading)
{
	for (size_t i = 0; i < json_array_size(reading->missing); i++)
		warnx("%s",
		    json_string_value(json_array_get(reading->missing, i)));
	if (survey->stock == NULL)
		survey->stock = reading->stock;
	survey->file = xstrdup(reading->path);
	survey->machine = reading->machine;
	reading->machine = (struct machine){ 0 };
}

static void
forget(struct reading *reading)
{
	machine_free(&reading->machine);
	json_decref(reading->missing);
}

/* In a search, only the stock that was asked for will do. */
static bool
read_place(struct survey *survey, const char *place, const struct stock *wanted)
{
	char *list = reach_run_on(&survey->reach, LIST_FILES, place);
	char *rest = list, *folder = strsep(&rest, "\n"), *path;
	struct reading *readings = NULL;
	json_t *included = json_object();
	size_t count = 0;

	while ((path = strsep(&rest, "\n")) != NULL && *path != '\0') {
		readings =
		    xreallocarray(readings, count + 1, sizeof(*readings));
		readings[count] = read_file(survey, folder, path, included);
		if (wanted == NULL || readings[count].stock == wanted)
			count++;
		else
			forget(&readings[count]);
	}
	if (count > 0)
		adopt(survey, best_of(readings, count, included));
	for (size_t i = 0; i < count; i++)
		forget(&readings[i]);
	json_decref(included);
	free(readings);
	free(list);
	return survey->file != NULL;
}

/* False if the far side does not answer; docker or ssh will have said why. */
static bool
greet(struct survey *survey)
{
	char *answer;

	if (!reach_is_far(&survey->reach))
		return true;
	if ((answer = reach_run(&survey->reach, "true")) == NULL)
		return false;
	free(answer);
	if ((survey->relay = reach_relay(&survey->reach)) == NULL)
		warnx("Hercules' machine has none of perl, socat, busybox and "
		      "nc, and needs one: install perl there");
	return true;
}

static _Noreturn void
give_up(const struct survey *survey)
{
	errx(1, "cannot reach %s; nothing was written",
	    survey->reach.container != NULL ? survey->reach.container :
					      survey->reach.host);
}

void
survey_place(struct survey *survey, const char *place)
{
	if (!greet(survey))
		give_up(survey);
	if (!read_place(survey, place, NULL))
		errx(1,
		    "%s has no Hercules configuration; name the file that "
		    "`hercules -f` is given",
		    place);
}

void
survey_search(struct survey *survey)
{
	char *list = NULL, *rest, *folder;

	if (greet(survey))
		list = reach_run_on(&survey->reach, LIST_FOLDERS,
		    survey->reach.container != NULL ? "container" : "");
	else if (survey->stock == NULL)
		give_up(survey);
	rest = list;
	while ((folder = strsep(&rest, "\n")) != NULL && *folder != '\0' &&
	    !read_place(survey, folder, survey->stock))
		continue;
	free(list);
	if (survey->file != NULL)
		return;
	if (survey->stock == NULL)
		errx(1, "no Hercules configuration was found; name its folder");
	survey_shipped(survey, NULL);
}

void
survey_shipped(struct survey *survey, const char *host)
{
	struct machine *machine = &survey->machine;
	struct cnf cnf = { .machine = machine };

	/* A far command starts in the home folder, or the container's own. */
	machine->folder = xasprintf("%s/%s",
	    reach_is_far(&survey->reach) ? "." : "~", survey->stock->folder);
	cnf_read(&cnf, survey->stock->name, survey->stock->devices);
	for (size_t i = 0; host != NULL && i < machine->count; i++)
		if (machine->units[i].port != NULL) {
			free(machine->units[i].host);
			machine->units[i].host = xstrdup(host);
		}
}

void
survey_free(struct survey *survey)
{
	machine_free(&survey->machine);
	free(survey->file);
}
