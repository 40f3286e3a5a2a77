/* The interactive console, where news can arrive while a line is typed. */
#include <err.h>
#include <histedit.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>
#include <wchar.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>
#include <hasp/dialect.h>
#include <hasp/doc.h>
#include <hasp/process.h>
#include <hasp/status.h>

#include "feed.h"

#define HISTORY_FILE ".rjestat_history"
#define HISTORY_LINES 500
#define CLEAR_ROW "\r\033[K"

struct console {
	struct session *session;
	size_t current; /* the line that commands go to */
	struct feeds feeds;
	json_t *states; /* what was last said of each line */
	EditLine *editor;
	History *history;
	char *history_path; /* NULL unless this is a terminal */
	bool interactive, interrupted, quit;
	char prompt[64];
};

static const int job_control[] = { SIGTSTP, SIGCONT, 0 };

static bool
is_job_control(int signal)
{
	return signal == SIGTSTP || signal == SIGCONT;
}

static struct console *
console_of(EditLine *editor)
{
	void *console = NULL;

	el_get(editor, EL_CLIENTDATA, &console);
	return console;
}

/* What the line's dialect would put before a word: "$D", "$" or the like. */
static void
add_start(char *text, size_t size, const struct line *line, bool display)
{
	struct error unsaid;
	struct dialect *dialect = dialect_open(line, &unsaid);
	char *command;

	if (dialect == NULL)
		return;
	command = dialect_complete(dialect, "A", display);
	command[strlen(command) - 1] = '\0';
	strlcat(text, command, size);
	free(command);
	dialect_close(dialect);
}

static char *
prompt(EditLine *editor)
{
	struct console *console = console_of(editor);
	const struct session *session = console->session;
	const struct line *line = session->lines[console->current];

	snprintf(console->prompt, sizeof(console->prompt), "%s: ", line->name);
	if (session->options.console != CONSOLE_PLAIN)
		add_start(console->prompt, sizeof(console->prompt), line,
		    session->options.console == CONSOLE_DISPLAY);
	return console->prompt;
}

/* Above the line that is being typed. */
static void
announce(struct console *console, const char *label, const char *text)
{
	if (console->interactive)
		fputs(CLEAR_ROW, stdout);
	status_print(
	    stdout, "%s%s%s", label, label[0] != '\0' ? ": " : "", text);
	if (console->interactive)
		el_set(console->editor, EL_REFRESH);
	fflush(stdout);
}

/* "Operating normally" is news only after trouble. */
static void
announce_state(struct console *console, const json_t *line)
{
	const char *name = doc_text(line, "name");
	char *sentence = status_of_line(line);
	bool expected = doc_is(console->states, name, "") &&
	    doc_is(line, "state", "up") && doc_is(line, "cause", "");

	if (!expected && !doc_is(console->states, name, sentence))
		announce(console, "", sentence);
	doc_set_text(console->states, name, sentence);
	free(sentence);
}

static void
show_news(struct console *console)
{
	const struct line *line;
	json_t *reply;

	while ((reply = feeds_next(&console->feeds, STDIN_FILENO, &line)) !=
	    NULL) {
		if (json_is_object(json_object_get(reply, "line")))
			announce_state(console, json_object_get(reply, "line"));
		else if (!doc_is(reply, "text", ""))
			announce(console, line->name, doc_text(reply, "text"));
		json_decref(reply);
	}
}

/* The shell gets the terminal in its usual modes, and leaves it in its own. */
static void
suspend_editing(struct console *console, int number)
{
	el_set(console->editor, EL_PREP_TERM, 0);
	if (number == SIGTSTP) {
		signal(SIGTSTP, SIG_DFL);
		raise(SIGTSTP);
		process_catch(job_control);
	}
	el_set(console->editor, EL_PREP_TERM, 1);
	fputs(CLEAR_ROW, stdout);
	el_set(console->editor, EL_REFRESH);
	fflush(stdout);
}

/* False if a signal came before any input. */
static bool
await_input(struct console *console)
{
	int signal;

	for (;;) {
		show_news(console);
		if (!is_job_control(signal = process_next_signal()))
			break;
		suspend_editing(console, signal);
	}
	console->interrupted = signal == SIGINT && console->interactive;
	console->quit = signal != 0 && !console->interrupted;
	return signal == 0;
}

/* libedit's source of characters: 1 for one, 0 at the end. */
static int
read_character(EditLine *editor, wchar_t *character)
{
	struct console *console = console_of(editor);
	mbstate_t state = { 0 };
	size_t used;
	char byte;

	do {
		if (!await_input(console) || read(STDIN_FILENO, &byte, 1) != 1)
			return 0;
	} while ((used = mbrtowc(character, &byte, 1, &state)) == (size_t)-2);
	if (used == (size_t)-1)
		*character = CODEPAGE_UNMAPPED;
	return 1;
}

static void
start_editor(struct console *console)
{
	const char *home = getenv("HOME");
	HistEvent event;

	if (setlocale(LC_CTYPE, "") == NULL || MB_CUR_MAX == 1)
		setlocale(LC_CTYPE, "C.UTF-8");
	console->editor = el_init("rjestat", stdin, stdout, stderr);
	console->history = history_init();
	if (console->editor == NULL || console->history == NULL)
		errx(1, "cannot start the line editor");
	history(console->history, &event, H_SETSIZE, HISTORY_LINES);
	history(console->history, &event, H_SETUNIQUE, 1);
	if (console->interactive && home != NULL) {
		console->history_path = xasprintf("%s/" HISTORY_FILE, home);
		history(
		    console->history, &event, H_LOAD, console->history_path);
	}
	el_set(console->editor, EL_CLIENTDATA, console);
	el_set(console->editor, EL_EDITOR, "emacs");
	el_set(console->editor, EL_PROMPT, prompt);
	el_set(console->editor, EL_HIST, history, console->history);
	el_set(console->editor, EL_GETCFN, read_character);
	el_source(console->editor, NULL);
}

static void
stop_editor(struct console *console)
{
	HistEvent event;

	if (console->history_path != NULL)
		history(
		    console->history, &event, H_SAVE, console->history_path);
	free(console->history_path);
	history_end(console->history);
	el_end(console->editor);
}

/* While a command runs the terminal is in its usual modes, and needs no care.
 */
static const char *
edit_line(struct console *console)
{
	const char *typed;
	int count;

	if (console->interactive)
		process_catch(job_control);
	typed = el_gets(console->editor, &count);
	if (console->interactive)
		for (const int *number = job_control; *number != 0; number++)
			signal(*number, SIG_DFL);
	return typed;
}

/* In a status terminal, q completes $DQ. */
static bool
is_quit(enum console_kind kind, const char *text)
{
	return strcasecmp(text, "quit") == 0 || strcasecmp(text, "exit") == 0 ||
	    (kind == CONSOLE_PLAIN && strcasecmp(text, "q") == 0);
}

static int
obey(struct console *console, const char *typed)
{
	const struct session *session = console->session;
	char *text = xstrdup(typed + strspn(typed, " \t"));
	size_t length = strlen(text);
	HistEvent event;
	int status = 0, signal;

	while (length > 0 && strchr(" \t\r\n", text[length - 1]) != NULL)
		text[--length] = '\0';
	if (length == 0) {
		console->current = (console->current + 1) % session->nlines;
	} else if (is_quit(session->options.console, text)) {
		console->quit = true;
	} else {
		history(console->history, &event, H_ENTER, text);
		status = command_run(session, session->lines[console->current],
		    session->options.console, text);
	}
	while ((signal = process_next_signal()) != 0)
		console->quit |= !is_job_control(signal) &&
		    (signal != SIGINT || !console->interactive);
	free(text);
	return status;
}

/* Drops the lines that take no commands; false if none is left. */
static bool
greet(struct session *session)
{
	size_t kept = 0;

	for (size_t i = 0; i < session->nlines; i++)
		if (command_is_possible(session->lines[i]))
			session->lines[kept++] = session->lines[i];
	session->nlines = kept;
	if (kept == 0 || session->options.console == CONSOLE_PLAIN)
		return kept > 0;
	for (size_t i = 0; i < kept; i++)
		printf(
		    "%s%s", i == 0 ? "RJE to " : ",", session->lines[i]->name);
	printf(":  Status terminal started.\n");
	fflush(stdout);
	return true;
}

/* A script's failures count; a person has seen theirs. */
int
console_run(struct session *session)
{
	static const int signals[] = { SIGINT, SIGQUIT, SIGTERM, SIGHUP, 0 };
	struct console console = { .session = session,
		.feeds = { .session = session },
		.interactive = isatty(STDIN_FILENO) && isatty(STDOUT_FILENO) };
	int status = 0;

	if (!greet(session))
		return 1;
	session->interrupt = process_catch(signals);
	console.states = json_object();
	feeds_add(&console.feeds, "console");
	feeds_add(&console.feeds, "watch");
	start_editor(&console);
	while (!console.quit && !ferror(stdout)) {
		const char *typed = edit_line(&console);

		if (console.interactive && typed == NULL)
			putchar('\n');
		if (typed != NULL && !console.interrupted && !console.quit)
			status |= obey(&console, typed);
		else
			console.quit = !console.interrupted;
	}
	stop_editor(&console);
	feeds_close(&console.feeds);
	json_decref(console.states);
	return console.interactive ? 0 : status;
}
