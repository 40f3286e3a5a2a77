/* hasphalt: halt lines, and wait until their processes are gone. */
#include <dirent.h>
#include <err.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include <hasp/account.h>
#include <hasp/alloc.h>
#include <hasp/process.h>

#include "halt.h"

#define USAGE "usage: hasphalt [--now] [--timeout seconds] [line ...]\n"

#define PATIENCE_S 30
#define NOW_PATIENCE_S 5

static _Noreturn void
help(void)
{
	fputs(USAGE
	    "Halt the lines named, or all, and return once they are gone.\n"
	    "  --now              do not finish what is in transit\n"
	    "  --timeout SECONDS  how long daemons may be silent before "
	    "they are killed\n",
	    stdout);
	exit(0);
}

static struct haste
parse_options(int argc, char **argv)
{
	static const struct option known[] = {
		{ "now", no_argument, NULL, 'n' },
		{ "timeout", required_argument, NULL, 't' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ NULL, 0, NULL, 0 },
	};
	long long seconds = 0;
	bool now = false;
	int c;

	while ((c = getopt_long(argc, argv, "", known, NULL)) != -1)
		switch (c) {
		case 'n':
			now = true;
			break;
		case 't':
			if ((seconds = strtonum(optarg, 1, 86400, NULL)) == 0)
				errx(2, "--timeout is from 1 to 86400 seconds");
			break;
		case 'h':
			help();
		case 'V':
			process_version();
		default:
			fputs(USAGE, stderr);
			exit(2);
		}
	if (seconds == 0)
		seconds = now ? NOW_PATIENCE_S : PATIENCE_S;
	return (struct haste){ now, (uint64_t)seconds * 1000 };
}

static bool
halt_lines(const struct config *config, char **names, size_t nnames,
    const struct haste *haste)
{
	const size_t count = nnames > 0 ? nnames : config->nlines;
	struct halt *halts = xcalloc(count, sizeof(*halts));
	struct error error;
	bool sound = true;

	for (size_t i = 0; i < count; i++) {
		halts[i].config = config;
		halts[i].name = nnames > 0 ? names[i] : config->lines[i].name;
		if (config_line(config, halts[i].name, &error) == NULL &&
		    !halt_is_running(config, halts[i].name))
			errx(1, "%s", error.text);
	}
	/* All are asked before any is waited for. */
	for (size_t i = 0; i < count; i++)
		sound &= halt_begin(&halts[i], haste->now);
	for (size_t i = 0; i < count; i++)
		if (halts[i].roster != -1)
			sound &= halt_finish(&halts[i], haste);
	free(halts);
	return sound;
}

/* Not halted unasked, since another configuration may share the spool. */
static void
warn_of_strays(const struct config *config)
{
	DIR *spool = opendir(config->spool);
	const struct dirent *entry;
	struct error ignored;

	if (spool == NULL)
		return;
	while ((entry = readdir(spool)) != NULL)
		if (config_line(config, entry->d_name, &ignored) == NULL &&
		    halt_is_running(config, entry->d_name))
			warnx("line %s still runs, but is not in %s; "
			      "`hasphalt %s` halts it",
			    entry->d_name, config->path, entry->d_name);
	closedir(spool);
}

int
main(int argc, char **argv)
{
	const struct haste haste = parse_options(argc, argv);
	struct error error;
	struct config *config = config_load(NULL, &error);
	bool sound;

	if (config == NULL || account_borrow(config, &error) == -1)
		errx(1, "%s", error.text);
	sound =
	    halt_lines(config, argv + optind, (size_t)(argc - optind), &haste);
	if (optind == argc)
		warn_of_strays(config);
	config_free(config);
	return sound ? 0 : 1;
}
