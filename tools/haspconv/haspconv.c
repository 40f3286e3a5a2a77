/* haspconv: converts between the card, print, tape and plot formats. */
#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/config.h>
#include <hasp/process.h>
#include <hasp/source.h>

#include "haspconv.h"

static const char synopsis[] =
    "usage: haspconv [-f FORMAT] [-t FORMAT] [OPTION...] [INPUT [OUTPUT]]\n"
    "       haspconv --result [--max-cc [STEP=]N] [-f FORMAT] [INPUT]\n"
    "       haspconv -l [-f FORMAT] [INPUT]\n";

static void
show_names(const char *heading, char *names)
{
	printf("  %-12s %s\n", heading, names);
	free(names);
}

static _Noreturn void
help(void)
{
	printf(
	    "%s\n"
	    "  -f, --from FORMAT    of the input; else by its suffix, or text\n"
	    "  -t, --to FORMAT      of the output; likewise\n"
	    "  -o, --output FILE    in place of OUTPUT\n"
	    "  -l, --list           describe what the input holds\n"
	    "      --show PART      of a listing: output, log, jcl, messages, all\n"
	    "                       or none; and tell each job's result\n"
	    "      --result         tell the results, and exit as send --wait does\n"
	    "      --max-cc [STEP=]N  the same, allowing codes up to N\n"
	    "      --cards, --print what to take text or a tape for\n"
	    "      --codepage NAME  of EBCDIC; " CODEPAGE_DEFAULT
	    " by default\n"
	    "      --form FORM      a configured one, or as in lpi=8,paper=plain\n"
	    "      --title TEXT     of a PDF\n\n"
	    "Formats, which may have options (aws,file=2); see hasp-formats(5):\n",
	    synopsis);
	show_names("from", source_names());
	show_names("print to", format_names(STREAM_PRINTER));
	show_names("cards to", format_names(STREAM_PUNCH));
	show_names("tape to", format_names(STREAM_PAPER_TAPE));
	show_names("plots to", format_names(STREAM_PLOTTER));
	exit(0);
}

static _Noreturn void
usage(void)
{
	fputs(synopsis, stderr);
	exit(EXIT_USAGE);
}

static struct form
configured_form(const char *name)
{
	struct error error;
	struct config *config = config_load(NULL, &error);
	const struct form *found;
	struct form form;

	if (config == NULL)
		errx(1, "form %s: %s", name, error.text);
	if ((found = config_form(config->lines, name)) == NULL)
		errx(EXIT_USAGE, "%s has no form \"%s\"", config->path, name);
	form = *found;
	form.name = NULL;
	config_free(config);
	return form;
}

static void
take_option(struct request *request, int option)
{
	struct error error;

	switch (option) {
	case 'f':
		request->from = optarg;
		break;
	case 't':
		free(request->to);
		request->to = xstrdup(optarg);
		break;
	case 'o':
		request->output = optarg;
		break;
	case 'l':
		request->list = true;
		break;
	case 's':
		if (listing_parse_part(optarg, &request->show, &error) == -1)
			errx(EXIT_USAGE, "%s", error.text);
		request->divide = true;
		break;
	case 'm':
	case 'r':
		if (option == 'm' &&
		    await_parse_max_cc(optarg, &request->limits, &error) == -1)
			errx(EXIT_USAGE, "%s", error.text);
		request->judge = true;
		break;
	case 'C':
	case 'P':
		request->kind = option == 'C' ? STREAM_READER : STREAM_PRINTER;
		break;
	case 'c':
		if ((request->codepage = codepage_open(optarg, &error)) == NULL)
			errx(EXIT_USAGE, "%s", error.text);
		break;
	case 'F':
		if (strchr(optarg, '=') == NULL)
			request->form = configured_form(optarg);
		else if (form_parse(&request->form, optarg, &error) == -1)
			errx(EXIT_USAGE, "%s", error.text);
		break;
	case 'T':
		request->title = optarg;
		break;
	case 'h':
		help();
	case 'V':
		process_version();
	default:
		usage();
	}
}

/* Whoever names one of these expects something other than text. */
static void
refuse_foreign_suffix(const char *path)
{
	static const char *const suffixes[] = { ".bin", ".docx", ".gif", ".gz",
		".htm", ".html", ".jpeg", ".jpg", ".png", ".ps", ".tif",
		".tiff", ".xmi", ".zip" };
	const char *suffix = strrchr(path, '.');

	for (size_t i = 0; suffix != NULL && i < NITEMS(suffixes); i++)
		if (strcasecmp(suffix, suffixes[i]) == 0)
			errx(EXIT_USAGE,
			    "%s: no format is written as %s; choose one with -t",
			    path, suffix);
}

/* A source's suffix counts too, lest text be written under an image's name. */
static const char *
implied_format(const char *path)
{
	const char *name = path != NULL ? format_by_suffix(path) : "text";

	if (name == NULL)
		name = source_by_suffix(path);
	if (name == NULL)
		refuse_foreign_suffix(path);
	return name != NULL ? name : "text";
}

static void
name_target(struct request *request)
{
	char *to = request->to;
	struct spec *spec = &request->target;
	struct error error;

	if (spec_parse(spec, to, &error) == -1)
		errx(EXIT_USAGE, "%s", error.text);
	if (*spec->name != '\0')
		return;
	spec->name = implied_format(request->output);
	request->to = xasprintf(
	    "%s%s%s", spec->name, *to == '\0' || *to == ',' ? "" : ",", to);
	free(to);
}

static void
parse_arguments(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		{ "from", required_argument, NULL, 'f' },
		{ "to", required_argument, NULL, 't' },
		{ "output", required_argument, NULL, 'o' },
		{ "list", no_argument, NULL, 'l' },
		{ "show", required_argument, NULL, 's' },
		{ "result", no_argument, NULL, 'r' },
		{ "max-cc", required_argument, NULL, 'm' },
		{ "cards", no_argument, NULL, 'C' },
		{ "print", no_argument, NULL, 'P' },
		{ "codepage", required_argument, NULL, 'c' },
		{ "form", required_argument, NULL, 'F' },
		{ "title", required_argument, NULL, 'T' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ NULL, 0, NULL, 0 },
	};
	int option;

	if (argc == 1 && isatty(STDIN_FILENO))
		usage();
	while (
	    (option = getopt_long(argc, argv, "f:t:o:lh", options, NULL)) != -1)
		take_option(request, option);
	if (optind < argc && strcmp(argv[optind++], "-") != 0)
		request->input = argv[optind - 1];
	if (optind < argc && request->output == NULL)
		request->output = argv[optind++];
	if (request->judge && !request->divide)
		request->show =
		    request->output != NULL ? LISTING_ALL : LISTING_NONE;
	request->divide |= request->judge;
	if (optind < argc ||
	    (request->divide &&
		(request->list || request->kind == STREAM_READER)) ||
	    (request->list &&
		(request->output != NULL || *request->to != '\0')))
		usage();
	name_target(request);
}

/* In send, --print and --punch take a format; here -t does. */
static _Noreturn void
cannot_open(const char *input)
{
	warn("%s", input);
	if (format_takes(input, STREAM_PRINTER) ||
	    format_takes(input, STREAM_PUNCH))
		warnx("to write the format %s, give -t %s", input, input);
	exit(1);
}

int
main(int argc, char **argv)
{
	struct request request = {
		.from = "", .to = xstrdup(""), .form = form_standard()
	};
	struct error error;
	int fd = STDIN_FILENO, status;

	signal(SIGXFSZ, SIG_IGN);
	if ((request.codepage = codepage_open(CODEPAGE_DEFAULT, &error)) ==
	    NULL)
		errx(1, "%s", error.text);
	parse_arguments(&request, argc, argv);
	if (request.title == NULL && request.input != NULL)
		request.title = last_name(request.input);
	if (request.input != NULL &&
	    (fd = open(request.input, O_RDONLY | O_CLOEXEC)) == -1)
		cannot_open(request.input);
	status = (request.list ? describe : convert)(&request, fd, &error);
	if (status == -1)
		errx(1, "%s", error.text);
	json_decref(request.limits.steps);
	free(request.to);
	return status;
}
