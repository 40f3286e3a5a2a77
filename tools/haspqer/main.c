/*
 * haspqer: the one door into the spool.  It may be set-uid, so it believes
 * nothing that its caller says or hands down.  As root it reads only root's own
 * files, and it is the service account before it reads a byte of its input.
 */
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/time.h>

#include <ctype.h>
#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/account.h>
#include <hasp/alloc.h>
#include <hasp/paths.h>
#include <hasp/process.h>
#include <hasp/sys.h>
#include <hasp/warrant.h>

#include "haspqer.h"

struct request {
	const char *config; /* NULL for the system's */
	const char *codepage;
	const char *line;
	bool export, offline;
};

static _Noreturn void
usage(FILE *out, int status)
{
	fputs(
	    "usage: haspqer [--as-caller config] [--codepage name] line <deck\n"
	    "       haspqer [--as-caller config] --offline line\n"
	    "       haspqer --config\n"
	    "send and rjestat run this program; see haspqer(8).\n",
	    out);
	exit(status);
}

static struct request
parse(int argc, char *argv[])
{
	static const struct option options[] = {
		{ "as-caller", required_argument, NULL, 'a' },
		{ "codepage", required_argument, NULL, 'p' },
		{ "config", no_argument, NULL, 'c' },
		{ "help", no_argument, NULL, 'h' },
		{ "offline", no_argument, NULL, 'o' },
		{ "version", no_argument, NULL, 'v' },
		{ NULL, 0, NULL, 0 },
	};
	struct request request = { 0 };

	for (int c; (c = getopt_long(argc, argv, "", options, NULL)) != -1;) {
		if (c == 'a')
			request.config = optarg;
		else if (c == 'p')
			request.codepage = optarg;
		else if (c == 'c')
			request.export = true;
		else if (c == 'o')
			request.offline = true;
		else if (c == 'v')
			process_version();
		else
			usage(c == 'h' ? stdout : stderr, c == 'h' ? 0 : 2);
	}
	if (argc - optind != (request.export ? 0 : 1))
		usage(stderr, 2);
	request.line = argv[optind];
	return request;
}

static void
become_caller(void)
{
	if (sys_set_ids(getuid(), getgid()) == -1)
		err(1, "cannot give up set-id rights");
}

/*
 * A terminal can signal even a process that its user cannot.  The end of the
 * input is what stops this one, and it then tidies up.
 */
static void
ignore_terminal(void)
{
	static const int signals[] = { SIGHUP, SIGINT, SIGPIPE, SIGQUIT,
		SIGTSTP, SIGTTIN, SIGTTOU, SIGXFSZ };

	for (size_t i = 0; i < NITEMS(signals); i++)
		signal(signals[i], SIG_IGN);
}

/* Only root can raise the hard limit, and not everywhere. */
static void
lift_limit(unsigned resource)
{
	struct rlimit limit = { RLIM_INFINITY, RLIM_INFINITY };

	if (setrlimit(resource, &limit) == -1 &&
	    getrlimit(resource, &limit) == 0) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(resource, &limit);
	}
}

/* A caller's timer or limit must not end it while it holds a shared lock. */
static void
shed_inheritance(void)
{
	static const unsigned timers[] = { ITIMER_REAL, ITIMER_VIRTUAL,
		ITIMER_PROF };
	static const unsigned limits[] = { RLIMIT_AS, RLIMIT_CPU, RLIMIT_DATA,
		RLIMIT_FSIZE, RLIMIT_NOFILE, RLIMIT_NPROC, RLIMIT_STACK };
	sigset_t none;

	sys_clear_environment();
	for (size_t i = 0; i < NITEMS(timers); i++)
		setitimer(timers[i], &(struct itimerval){ 0 }, NULL);
	for (size_t i = 0; i < NITEMS(limits); i++)
		lift_limit(limits[i]);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
}

/* A fault in a file that the caller may not read may quote a password. */
static _Noreturn void
complain_of_config(const char *path, const struct error *error)
{
	const size_t length = strlen(path);
	const char *rest = error->text + strnlen(error->text, length);

	if (access(path, R_OK) == 0 ||
	    strncmp(error->text, path, length) != 0 || *rest != ':' ||
	    !isdigit((unsigned char)rest[1]))
		errx(1, "%s", error->text);
	errx(1,
	    "%s:%ld: it has a fault, which root's `haspctl check` will name",
	    path, strtol(rest + 1, NULL, 10));
}

static struct config *
load(const char *path, uid_t caller)
{
	struct config *config;
	struct error error;
	struct stat st;

	if (path == NULL)
		path = paths_system_config();
	if (geteuid() == 0 && caller != 0 && stat(path, &st) == 0 &&
	    !warrant_is_roots(path))
		errx(1, "others than root can change %s, or a folder above it",
		    path);
	if ((config = config_load(path, &error)) == NULL)
		complain_of_config(path, &error);
	if (commit_prepare(config, caller, &error) == -1 ||
	    (geteuid() == 0 && account_borrow(config, &error) == -1) ||
	    account_enter(config, &error) == -1)
		errx(1, "%s", error.text);
	/* Or the account might read the caller's key. */
	if (*config->account != '\0')
		sys_forbid_tracing();
	return config;
}

/* The account can trace what it runs, which must have nothing of the caller's.
 */
static void
leave_caller(const struct config *config, const struct line *line)
{
	const int null = open("/dev/null", O_RDWR);
	struct spool spool;
	struct error error;

	/* While a fault can still be told. */
	if (spool_open(&spool, config->spool, line->name, &error) == -1)
		errx(1, "%s", error.text);
	spool_close(&spool);
	if (null == -1 || setsid() == -1 || chdir("/") == -1 ||
	    dup2(null, STDOUT_FILENO) == -1 || dup2(null, STDERR_FILENO) == -1)
		err(1, "cannot leave the caller's session");
	close(null);
}

static _Noreturn void
answer_offline(
    const struct config *config, const struct line *line, uid_t caller)
{
	char *program = paths_program("haspdisp");
	uid_t peer;

	/* haspdisp will take whoever is at the other end for the caller. */
	if (account_peer(STDIN_FILENO, &peer) == -1 || peer != caller)
		errx(1, "--offline needs a local socket of the caller's own");
	if (*config->account != '\0')
		leave_caller(config, line);
	execl(program, "haspdisp", "--offline", config->path, line->name,
	    (char *)NULL);
	err(1, "cannot run %s", program);
}

static json_t *
serve(const struct request *request, const struct config *config, uid_t caller)
{
	const struct line *line;
	struct error error;
	json_t *receipt;

	if (request->export)
		return config_export_all(config);
	if ((line = config_line(config, request->line, &error)) == NULL)
		errx(1, "%s", error.text);
	if (request->offline)
		answer_offline(config, line, caller);
	receipt = intake(config, line, request->codepage, caller, &error);
	if (receipt == NULL)
		errx(1, "%s", error.text);
	return receipt;
}

int
main(int argc, char *argv[])
{
	const uid_t caller = getuid();
	struct request request;
	struct config *config;
	json_t *answer;

	closefrom(STDERR_FILENO + 1);
	umask(077);
	request = parse(argc, argv);
	if (request.config != NULL)
		become_caller();
	else if (paths_setid())
		shed_inheritance();
	ignore_terminal();
	config = load(request.config, caller);
	answer = serve(&request, config, caller);
	if (json_dumpf(answer, stdout, JSON_COMPACT) == -1 ||
	    putchar('\n') == EOF || fflush(stdout) == EOF)
		err(1, "cannot answer");
	json_decref(answer);
	config_free(config);
	return 0;
}
