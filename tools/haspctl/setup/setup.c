/* setup: a first configuration, or one more line in it. */
#include <sys/stat.h>

#include <err.h>
#include <limits.h>
#include <readpassphrase.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include <hasp/alloc.h>

#include "../haspctl.h"
#include "../recipe.h"
#include "choose.h"
#include "file.h"

#define PASSWORD_ROOM 64
#define READER_PORT ":3505"

/* The line, as it takes shape. */
struct draft {
	const struct task *task;
	struct choice choice;
	const struct stock *stock;
	bool builtin;
	char *section, *notes;
	size_t section_size, notes_size;
};

static const char *
option_or(const struct task *task, enum option_index index, const char *usual)
{
	return task->option[index] != NULL ? task->option[index] : usual;
}

/* A bare number is that remote's. */
static char *
remote_for(const char *word)
{
	long long number = strtonum(word, 1, INT_MAX, NULL);

	return number != 0 ? xasprintf("REMOTE%lld", number) : xstrdup(word);
}

/* HOST:PORT, or any device as the configuration names it. */
static char *
device_for(const char *word)
{
	struct error error;
	char *device;

	if (device_check(word, &error) == 0)
		return xstrdup(word);
	if (strstr(word, "://") != NULL)
		misuse("%s: %s", word, error.text);
	device = xasprintf("tcp://%s", word);
	if (device_check(device, &error) == -1)
		misuse(
		    "%s is not HOST:PORT (such as 127.0.0.1:37801), a folder, "
		    "tk4-, tk5, mvsce or builtin",
		    word);
	return device;
}

static void
draft_reader(const struct choice *choice)
{
	fputs("\t# console-log = \"...\"\n"
	      "\t# stream \"pr1\" { device = \"...\" }\n",
	    choice->keys);
	fputs(
	    "You must still give the printer's file, as the device of stream \"pr1\".\n"
	    "`haspctl setup FOLDER` would have read it from Hercules' configuration.\n",
	    choice->notes);
}

static void
draft_device(struct draft *draft, const char *word)
{
	struct choice *choice = &draft->choice;
	const char *protocol =
	    choice->protocol != NULL ? choice->protocol : "multileaving";
	char *device = device_for(word);
	const char *port = strrchr(device, ':');

	draft->builtin = strcmp(device, "builtin") == 0;
	print_setting(choice->keys, "device =", device);
	print_setting(choice->keys, "protocol =", protocol);
	if (strcasecmp(protocol, "hercules") == 0) {
		draft_reader(choice);
	} else {
		print_setting(choice->keys, "remote =",
		    choice->remote != NULL ? choice->remote : "REMOTE1");
		choice->needs_recipe = !draft->builtin;
		if (port != NULL && strcmp(port, READER_PORT) == 0)
			fputs(
			    "That port is usually Hercules' card reader, and no BSC line.  To use the\n"
			    "reader, run `haspctl setup FOLDER` on Hercules' folder instead.\n",
			    choice->notes);
	}
	free(device);
}

/* A folder or a file here, or meant to be one; but not a port. */
static bool
is_place(const char *word)
{
	struct stat status;

	if (strcmp(word, "builtin") == 0)
		return false;
	if (stat(word, &status) == 0)
		return S_ISDIR(status.st_mode) || S_ISREG(status.st_mode);
	return word[strcspn(word, ":/")] == '/' &&
	    strncmp(word, "/dev/", strlen("/dev/")) != 0;
}

/* HOST or HOST:PORT. */
static void
survey_host(struct draft *draft, struct survey *survey, const char *word)
{
	const char *port = strrchr(word, ':');
	char *host;

	if (port == NULL || strchr(port, ']') != NULL)
		port = word + strlen(word);
	else
		draft->choice.port = port + 1;
	host = xasprintf("%.*s", (int)(port - word), word);
	survey_shipped(survey, host);
	free(host);
}

static void
draft_installation(
    struct draft *draft, struct survey *survey, const char *place)
{
	if (place == NULL)
		survey_search(survey);
	else if (reach_is_far(&survey->reach) || is_place(place) ||
	    draft->task->option[OPTION_FOLDER] != NULL)
		survey_place(survey, place);
	else
		survey_host(draft, survey, place);
	choose_line(&draft->choice, survey);
	draft->stock = survey->stock;
	survey_free(survey);
}

/* docker and ssh would take one that starts with a hyphen for an option. */
static const char *
far_name(const struct task *task, enum option_index index)
{
	const char *name = task->option[index];

	if (name != NULL && (name[0] == '-' || name[0] == '\0'))
		misuse("\"%s\" is not the name of a container or a host", name);
	return name;
}

/* The words are [STOCK] [PLACE], or a device. */
static void
draft_host(struct draft *draft)
{
	const struct task *task = draft->task;
	char *const *word = task->words;
	struct survey survey = { .reach = { far_name(task, OPTION_DOCKER),
				     far_name(task, OPTION_SSH) } };
	const char *place = task->option[OPTION_FOLDER];

	if (*word != NULL && (survey.stock = stock_named(*word)) != NULL)
		word++;
	if (*word != NULL && place == NULL)
		place = *word++;
	if (*word != NULL)
		misuse("only tk4-, tk5 or mvsce may come before a folder");
	if (survey.stock != NULL || reach_is_far(&survey.reach) ||
	    task->option[OPTION_FOLDER] != NULL ||
	    (place != NULL && is_place(place)))
		draft_installation(draft, &survey, place);
	else if (place != NULL)
		draft_device(draft, place);
	else
		misuse("setup needs tk4-, tk5, mvsce, Hercules' folder, "
		       "HOST:PORT or builtin");
}

/* Not from the command line, which others can see. */
static void
read_password(const char *user, char password[PASSWORD_ROOM])
{
	char *prompt = xasprintf("Password of %s: ", user);

	if (readpassphrase(prompt, password, PASSWORD_ROOM,
		isatty(STDIN_FILENO) ? RPP_ECHO_OFF : RPP_STDIN) == NULL)
		err(1, "cannot read the password");
	password[strcspn(password, "\r")] = '\0';
	if (password[0] == '\0')
		errx(1,
		    "--user needs a password, typed or on the standard input");
	free(prompt);
}

static void
draft_user(const struct draft *draft)
{
	const char *user = draft->task->option[OPTION_USER];
	char password[PASSWORD_ROOM] = "SECRET", *operands;

	if (user != NULL) {
		if (draft->task->option[OPTION_DRY_RUN] == NULL)
			read_password(user, password);
		operands = xasprintf("USER=%s,PASSWORD=%s", user, password);
		print_setting(draft->choice.keys, "job-operands =", operands);
		free(operands);
	} else if (draft->stock != NULL) {
		fprintf(draft->choice.keys,
		    "\t# job-operands = \"USER=%s,PASSWORD=...\"\n",
		    draft->stock->user);
		fprintf(draft->choice.notes,
		    "\nYou must supply a user and password, without which a job has few rights:\n"
		    "put USER= and PASSWORD= on its JOB statement, or fill in job-operands in\n"
		    "the file.  %s comes with the user %s.\n",
		    draft->stock->title, draft->stock->user);
	}
}

static void
draft_line(struct draft *draft, const char *path)
{
	const struct task *task = draft->task;
	struct choice *choice = &draft->choice;

	choice->keys = open_memstream(&draft->section, &draft->section_size);
	choice->notes = open_memstream(&draft->notes, &draft->notes_size);
	if (choice->keys == NULL || choice->notes == NULL)
		err(1, "cannot make the configuration");
	fprintf(choice->keys, "\nline \"%s\" {\n",
	    option_or(task, OPTION_LINE, "A"));
	draft_host(draft);
	print_setting(choice->keys, "codepage =",
	    option_or(
		task, OPTION_CODEPAGE, draft->builtin ? "IBM037" : "mvs"));
	fputs("\ttag = true\n", choice->keys);
	if (file_is_personal(path))
		fputs("\tautostart = true\n", choice->keys);
	draft_user(draft);
	if (choice->needs_recipe)
		fputs("\t# If LINEn or RMTn has a PASSWORD= at the host:\n"
		      "\t# line-password = \"...\"\n"
		      "\t# remote-password = \"...\"\n",
		    choice->keys);
	fputs("}\n", choice->keys);
	fclose(choice->keys);
	fclose(choice->notes);
}

/* The section is nobody's file yet, so its line numbers would tell nothing. */
static struct config *
parse_section(const char *section)
{
	struct error error;
	struct config *config =
	    config_parse("/setup", section, strlen(section), &error);

	if (config == NULL)
		misuse("%s", error.text + strcspn(error.text, " ") + 1);
	return config;
}

static void
advise(const struct draft *draft, const struct line *line)
{
	printf("%s%s", draft->notes[0] != '\0' ? "\n" : "", draft->notes);
	if (draft->choice.needs_recipe)
		recipe_print(line, draft->choice.unit);
	printf("\nThen, here:\n\n    haspctl check %s\n", line->name);
	if (!line->autostart)
		printf("    haspinit %s\n", line->name);
	printf("    send --wait %s job.jcl\n", line->name);
}

int
verb_setup(const struct task *task)
{
	const char *named = task->option[OPTION_REMOTE];
	char *remote = named != NULL ? remote_for(named) : NULL;
	char *path = config_find();
	struct draft draft = { .task = task,
		.choice = { .protocol = task->option[OPTION_PROTOCOL],
		    .remote = remote } };
	struct config *config;
	int status = 0;

	draft_line(&draft, path);
	config = parse_section(draft.section);
	if (task->option[OPTION_DRY_RUN] != NULL)
		printf("In %s:\n%s", path, draft.section);
	else
		status = file_add(path, draft.section, config->lines[0].name,
		    task->option[OPTION_USER] != NULL);
	if (status == 0)
		advise(&draft, &config->lines[0]);
	config_free(config);
	free(draft.section);
	free(draft.notes);
	free(remote);
	free(path);
	return status == -1;
}
