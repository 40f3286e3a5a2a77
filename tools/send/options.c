/*
 * The long options.  getopt cannot take them, as everything else, even what
 * starts with a dash, belongs to System III's language and keeps its order.
 */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>
#include <hasp/await.h>
#include <hasp/codepage.h>
#include <hasp/encoding.h>
#include <hasp/format.h>
#include <hasp/operands.h>
#include <hasp/process.h>
#include <hasp/punchcode.h>
#include <hasp/source.h>

#include "send.h"

#define wrong_usage(format, ...) \
	errx(2, format "; see `%s --help`", __VA_ARGS__, getprogname())

struct parser {
	struct options *options;
	char **next;
	char *name; /* of the option in hand, with any =value */
	size_t count, last_source, njobs;
	const char *show, *timeout;
	bool max_cc;
};

static bool
is(const struct parser *p, const char *name)
{
	size_t n = strcspn(p->name, "=");

	return strlen(name) == n && strncmp(p->name, name, n) == 0;
}

static char *
value(struct parser *p)
{
	char *equals = strchr(p->name, '=');
	char *text = equals != NULL ? equals + 1 : *p->next++;

	if (text == NULL || *text == '\0')
		wrong_usage("%s needs a value", p->name);
	return text;
}

static bool
take_flag(struct parser *p)
{
	struct options *o = p->options;
	const struct {
		const char *name;
		bool *flag;
	} flags[] = { { "--control-bytes", &o->control_bytes },
		{ "--env", &o->env }, { "--json", &o->json },
		{ "--literal", &o->literal }, { "--strip-lace", &o->strip },
		{ "--release", &o->release }, { "--trust", &o->trust },
		{ "--wait", &o->wait } };

	for (size_t i = 0; i < NITEMS(flags); i++) {
		if (!is(p, flags[i].name))
			continue;
		if (strchr(p->name, '=') != NULL)
			wrong_usage("%s takes no value", flags[i].name);
		return *flags[i].flag = true;
	}
	return false;
}

static bool
take_setting(struct parser *p)
{
	struct options *o = p->options;
	const struct {
		const char *name, **text;
	} settings[] = { { "--codepage", &o->codepage }, { "--key", &o->key },
		{ "--show", &p->show }, { "--name", &o->name },
		{ "--output", &o->output }, { "--print", &o->print },
		{ "--punch", &o->punch }, { "--timeout", &p->timeout } };

	for (size_t i = 0; i < NITEMS(settings); i++)
		if (is(p, settings[i].name)) {
			*settings[i].text = value(p);
			return true;
		}
	return false;
}

/* The list may hold a password, which ps(1) must not go on showing. */
static void
take_job(struct parser *p)
{
	char *list = value(p);
	struct error error;

	if (operands_check(list, &error) == -1)
		errx(2, "--job: %s", error.text);
	p->options->job[p->njobs++] = xstrdup(list);
	memset(list, 'x', strlen(list));
}

static void
take_max_cc(struct parser *p)
{
	struct error error;

	if (await_parse_max_cc(value(p), &p->options->limits, &error) == -1)
		wrong_usage("%s", error.text);
	p->max_cc = true;
}

static int
check_encoding(const char *name, struct error *error)
{
	struct decoder *decoder = decoder_open(name, 1);

	if (decoder == NULL)
		return error_set(
		    error, "%s is not among those of `iconv -l`", name);
	decoder_close(decoder);
	return 0;
}

/* Options alone go with a format that only the file's suffix will tell. */
static int
check_image_format(const char *format, struct error *error)
{
	if (format[strcspn(format, ",=")] == '=')
		return 0;
	return source_check(format, "", error);
}

static int
check_punch_code(const char *name, struct error *error)
{
	struct punchcode code;

	return punchcode_load(&code, name, error);
}

/* These keep their place among the arguments, as --name=value. */
static bool
take_source_option(struct parser *p)
{
	static const struct {
		const char *name;
		int (*check)(const char *, struct error *);
	} kinds[] = { { "--encoding", check_encoding },
		{ "--from", check_image_format },
		{ "--punch-code", check_punch_code } };
	char **slot = &p->options->arguments[p->count];
	struct error error;

	if (strcmp(p->name, "--ebcdic") == 0)
		*slot = xstrdup(p->name);
	for (size_t i = 0; i < NITEMS(kinds); i++) {
		const char *text;

		if (!is(p, kinds[i].name))
			continue;
		if (kinds[i].check(text = value(p), &error) == -1)
			errx(2, "%s: %s", kinds[i].name, error.text);
		*slot = xasprintf("%s=%s", kinds[i].name, text);
	}
	p->count += *slot != NULL;
	return *slot != NULL;
}

/* What other programs have an option for, this one may say in its own way. */
static _Noreturn void
refuse_option(const struct parser *p)
{
	static const struct {
		const char *name, *way;
	} guesses[] = { { "--check", "-q only checks a deck" },
		{ "--config", "HASP_CONF names the configuration" },
		{ "--dry-run", "-q only checks a deck" },
		{ "--format", "there are --from, --print and --punch" },
		{ "--host", "name the line first, as in `send A job.jcl`" },
		{ "--line", "name the line first, as in `send A job.jcl`" },
		{ "--ordered", "-x keeps decks in order" },
		{ "--tape", "--from reads an image" } };

	for (size_t i = 0; i < NITEMS(guesses); i++)
		if (is(p, guesses[i].name))
			errx(2, "unknown option %s; %s", guesses[i].name,
			    guesses[i].way);
	wrong_usage("unknown option %.*s", (int)strcspn(p->name, "="), p->name);
}

static void
take_option(struct parser *p)
{
	if (strcmp(p->name, "--help") == 0)
		help(p->options->gath);
	if (strcmp(p->name, "--version") == 0)
		process_version();
	if (is(p, "--job"))
		take_job(p);
	else if (is(p, "--max-cc"))
		take_max_cc(p);
	else if (!take_flag(p) && !take_setting(p) && !take_source_option(p))
		refuse_option(p);
}

/* An option that no source follows was meant for those before it. */
static void
hoist_trailing_options(struct parser *p)
{
	char **arguments = p->options->arguments;

	for (size_t n = p->count - p->last_source; n > 0; n--) {
		char *last = arguments[p->count - 1];

		memmove(arguments + 1, arguments,
		    (p->count - 1) * sizeof(*arguments));
		arguments[0] = last;
	}
}

static void
check_wait(const struct parser *p)
{
	struct options *o = p->options;
	struct error error;

	if (!o->wait && (p->max_cc || p->timeout != NULL))
		wrong_usage(
		    "%s needs --wait", p->max_cc ? "--max-cc" : "--timeout");
	if (!o->wait && p->show != NULL)
		wrong_usage("%s needs --wait", "--show");
	if (o->json)
		o->show = LISTING_NONE;
	if ((p->show != NULL &&
		listing_parse_part(p->show, &o->show, &error) == -1) ||
	    (p->timeout != NULL &&
		await_parse_timeout(p->timeout, &o->timeout_ms, &error) == -1))
		wrong_usage("%s", error.text);
	if (o->json && o->show != LISTING_NONE)
		wrong_usage(
		    "%s", "--json and --show both want the standard output");
}

static void
check_gath(const struct options *o)
{
	if (o->gath &&
	    (o->wait || o->json || o->strip || o->release ||
		o->output != NULL || o->print != NULL || o->punch != NULL ||
		o->key != NULL || *o->job != NULL))
		wrong_usage(
		    "%s", "options about a job or its output are for send");
}

/* System III's flags keep their meaning, which is not what most would guess. */
static void
warn_of_one_dash(const char *word, bool alone)
{
	static const struct {
		const char *name, *letter; /* where that is no flag */
	} guesses[] = { { "-ebcdic", "" }, { "-env", "-e" }, { "-help", "" },
		{ "-json", "-j" }, { "-literal", "" }, { "-output", "-o" },
		{ "-print", "" }, { "-punch", "" }, { "-timeout", "" },
		{ "-trust", "" }, { "-version", "-v" }, { "-wait", "-w" } };

	if (alone && strcmp(word, "-h") == 0)
		warnx(
		    "warning: -h is a flag for listings; did you mean --help?");
	for (size_t i = 0; *word == '-' && i < NITEMS(guesses); i++)
		if (strcmp(word, guesses[i].name) == 0)
			warnx(
			    "warning: %s is a row of one-letter flags; did you mean -%s?",
			    word, word);
		else if (strcasecmp(word, guesses[i].letter) == 0)
			warnx("warning: %s does nothing; did you mean -%s?",
			    word, guesses[i].name);
}

/* The daemon that files the output has descriptors of its own. */
static void
check_output(const char *place)
{
	static const char *const prefixes[] = { "/dev/std", "/dev/fd/",
		"/proc/self/" };
	bool descriptor = strcmp(place, "-") == 0;

	for (size_t i = 0; i < NITEMS(prefixes); i++)
		descriptor |=
		    strncmp(place, prefixes[i], strlen(prefixes[i])) == 0;
	if (descriptor)
		errx(2,
		    "--output takes a folder, a file or a program; --wait "
		    "copies the listing to the standard output");
}

static void
check_names(const struct options *o)
{
	struct error error;

	if (o->output != NULL)
		check_output(o->output);
	if (o->print != NULL &&
	    format_check(o->print, STREAM_PRINTER, NULL, &error) == -1)
		errx(2, "--print: %s", error.text);
	if (o->punch != NULL &&
	    format_check(o->punch, STREAM_PUNCH, NULL, &error) == -1)
		errx(2, "--punch: %s", error.text);
	if (o->codepage != NULL && codepage_open(o->codepage, &error) == NULL)
		errx(2, "--codepage: %s", error.text);
}

void
options_parse(struct options *options, int argc, char *argv[])
{
	struct parser p = { .options = options, .next = argv + 1 };
	bool takes_options = true;

	*options = (struct options){ .gath = strcmp(getprogname(), "gath") == 0,
		.name = "(stdin)",
		.timeout_ms = -1,
		.job = xcalloc((size_t)argc + 1, sizeof(char *)),
		.arguments = xcalloc((size_t)argc + 1, sizeof(char *)) };
	while (argc > 0 && (p.name = *p.next++) != NULL) {
		bool dashes = strncmp(p.name, "--", 2) == 0;

		if (takes_options && strcmp(p.name, "--") == 0) {
			takes_options = false;
		} else if (takes_options && dashes) {
			take_option(&p);
		} else {
			warn_of_one_dash(p.name, argc == 2 && !options->gath);
			options->arguments[p.count++] =
			    xasprintf("%s%s", dashes ? "\\" : "", p.name);
			p.last_source = p.count;
		}
	}
	hoist_trailing_options(&p);
	check_gath(options);
	check_wait(&p);
	check_names(options);
}

static void
free_list(char **list)
{
	for (char **item = list; *item != NULL; item++)
		free(*item);
	free(list);
}

void
options_free(struct options *options)
{
	free_list(options->arguments);
	free_list(options->job);
	json_decref(options->limits.steps);
}
