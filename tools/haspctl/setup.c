/* setup: a first configuration, or one more line in it. */
#include <sys/stat.h>

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>

#include "haspctl.h"

#define MAX_FILE_SIZE (1U << 20)
#define HEADING "# hasp.conf(5) describes this file.\n"

void
print_setting(FILE *out, const char *start, const char *value)
{
	fprintf(out, "\t%s \"", start);
	for (; *value != '\0'; value++) {
		if (strchr("\"\\$", *value) != NULL)
			fputc('\\', out);
		fputc(*value, out);
	}
	fputs("\"\n", out);
}

static const char *
option_or(const struct order *order, enum option_index index, const char *usual)
{
	return order->option[index] != NULL ? order->option[index] : usual;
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
		misuse("%s is not HOST:PORT, such as 127.0.0.1:37801", word);
	return device;
}

/* A bare number is that remote's. */
static char *
remote_for(const char *word)
{
	long long number = strtonum(word, 1, INT_MAX, NULL);

	return number != 0 ? xasprintf("REMOTE%lld", number) : xstrdup(word);
}

static char *
make_section(const struct order *order)
{
	char *device = device_for(order->words[0]), *text = NULL;
	char *remote = remote_for(option_or(order, OPTION_REMOTE, "1"));
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (out == NULL)
		err(1, "cannot make the configuration");
	fprintf(out, "\nline \"%s\" {\n", option_or(order, OPTION_LINE, "A"));
	print_setting(out, "device =", device);
	print_setting(out,
	    "protocol =", option_or(order, OPTION_PROTOCOL, "multileaving"));
	print_setting(out, "remote =", remote);
	print_setting(
	    out, "codepage =", option_or(order, OPTION_CODEPAGE, "IBM037"));
	fputs("\t# If LINEn or RMTn has a PASSWORD= at the host:\n"
	      "\t# line-password = \"...\"\n"
	      "\t# remote-password = \"...\"\n}\n",
	    out);
	fclose(out);
	free(remote);
	free(device);
	return text;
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

/* It may come to hold passwords, so it is private from the start. */
static int
store(const char *path, const char *text)
{
	char *real = realpath(path, NULL);
	char *folder = xstrdup(real != NULL ? real : path);
	char *name = xstrdup(folder);
	const char *parent = dirname(folder);
	struct stat old = {
		.st_mode = 0600, .st_uid = geteuid(), .st_gid = getegid()
	};
	int dirfd = -1, status = -1;

	(void)stat(path, &old);
	if (directory_make(parent, 0755) == 0 &&
	    (dirfd = open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) != -1 &&
	    file_replace(dirfd, basename(name), text, strlen(text),
		old.st_mode & 0777) == 0)
		status = chown(path, old.st_uid, old.st_gid);
	if (status == -1)
		warn("cannot write %s", path);
	io_close(&dirfd);
	free(name);
	free(folder);
	free(real);
	return status;
}

/* A file that is there is added to, and only if the whole will then load. */
static int
add_section(const char *path, const char *section, const char *name)
{
	char *old = file_read(AT_FDCWD, path, MAX_FILE_SIZE), *text;
	struct config *config;
	struct error error;
	int status = -1;

	if (old == NULL && errno != ENOENT)
		err(1, "cannot read %s", path);
	text = xasprintf("%s%s", old != NULL ? old : HEADING, section);
	if ((config = config_parse(path, text, strlen(text), &error)) != NULL)
		status = store(path, text);
	else if (strstr(error.text, "duplicate title") != NULL)
		warnx(
		    "%s has a line \"%s\" already, and was left as it is; edit "
		    "it, add another with --line NAME, or see the host's "
		    "side with --dry-run",
		    path, name);
	else
		warnx("%s; nothing was written", error.text);
	if (status == 0)
		printf("%s line \"%s\" %s %s.\n",
		    old != NULL ? "Added" : "Wrote", name,
		    old != NULL ? "to" : "in", path);
	config_free(config);
	free(text);
	free(old);
	return status;
}

static void
advise(const struct line *line)
{
	if (strcmp(line->devices.word[0], "builtin") != 0)
		recipe_print(line);
	printf("\nThen, here:\n\n"
	       "    haspctl check %s\n"
	       "    haspinit %s\n"
	       "    send --wait %s job.jcl\n",
	    line->name, line->name, line->name);
}

int
verb_setup(const struct order *order)
{
	char *section = make_section(order), *path = config_find();
	struct config *config = parse_section(section);
	int status = 0;

	if (order->option[OPTION_DRY_RUN] != NULL)
		printf("In %s:\n%s", path, section);
	else
		status = add_section(path, section, config->lines[0].name);
	if (status == 0)
		advise(&config->lines[0]);
	config_free(config);
	free(section);
	free(path);
	return status == -1;
}
