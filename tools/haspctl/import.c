/* import-lines: the table of System III or V as a configuration. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/io.h>

#include "haspctl.h"
#include "table.h"

#define BLOCK_BYTES 512
#define SYSTEM_V_MAX_OUTPUT "1000000"

static void
print_device(FILE *out, const char *start, const struct row *row)
{
	const char *name = row->column[DEVICE];
	bool whole = name[0] == '/' || strchr(name, ':') != NULL;
	char *device = xasprintf("%s%s", whole ? "" : "/dev/", name);

	print_setting(out, start, device);
	free(device);
}

static void
print_blocks(FILE *out, const char *key, const char *blocks)
{
	if (blocks[0] != '\0')
		fprintf(out, "\t%s = %lld # %s blocks\n", key,
		    strtonum(blocks, 0, TABLE_MAX_BLOCKS, NULL) * BLOCK_BYTES,
		    blocks);
}

static const char *
truth(bool value)
{
	return value ? "true" : "false";
}

/* System V never removed separators, and always had a limit. */
static void
print_parameters(FILE *out, const struct row *row)
{
	const char *const *parameter = row->parameter;

	print_blocks(out, "reserve", parameter[SPACE]);
	print_blocks(out, "max-output", parameter[SIZE]);
	if (row->readers > 0 && parameter[SIZE][0] == '\0')
		fputs("\tmax-output = " SYSTEM_V_MAX_OUTPUT
		      " # System V's default; 0 for no limit\n",
		    out);
	fprintf(out, "\tkeep-separators = %s\n",
	    truth(row->readers > 0 || strchr(parameter[BURST], 'y') != NULL));
	fprintf(out, "\tkeep-undeliverable = %s\n",
	    truth(strchr(parameter[KEEP], 'y') != NULL));
	if (strchr(parameter[CONSOLE], 'i') != NULL)
		fputs("\tconsole = false\n\tenquiry = 0\n", out);
	if (parameter[PHONE][0] != '\0')
		print_setting(out, "phone =", parameter[PHONE]);
}

/* Later rows for the same host become its backup devices. */
static void
print_line(FILE *out, const struct table *table, struct row *row)
{
	fprintf(out,
	    "\n# Was %s; a signon file there goes in this line's spool folder.\n",
	    row->column[DIRECTORY]);
	if (row->role == BACKUP)
		fprintf(out,
		    "# A backup: start it only while system %c is down.\n",
		    row->column[SYSTEM][0]);
	fprintf(out, "line \"%s\" {\n", row->column[HOST]);
	print_device(out, "device =", row);
	row->printed = true;
	for (struct row *other = table->rows;
	     other < table->rows + table->count; other++) {
		if (other->printed || other->role > BACKUP ||
		    strcmp(other->column[HOST], row->column[HOST]) != 0)
			continue;
		print_device(out, "backup +=", other);
		other->printed = true;
	}
	print_setting(
	    out, "protocol =", row->readers > 0 ? "multileaving" : "2770");
	if (row->readers > 0)
		fprintf(out, "\treaders = %u\n", row->readers);
	fputs("\tclassic = true\n", out);
	print_parameters(out, row);
	fputs("}\n", out);
}

static void
print_left_out(FILE *out, const struct table *table, const struct row *row)
{
	const char *why = row->role == UNIVAC ? "it is a UNIVAC line" :
						"it is another system's";

	fprintf(out, "\n# Host %s on system %s is left out: %s.\n",
	    row->column[HOST], row->column[SYSTEM], why);
	warnx("%s:%u: host %s is left out: %s", table->path, row->number,
	    row->column[HOST], why);
}

/* Primary lines come first, as the first line is the default. */
static char *
convert(const struct table *table)
{
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (out == NULL)
		err(1, "cannot make the configuration");
	fputs(
	    "# Converted from a lines table; hasp.conf(5) describes this file.\n",
	    out);
	for (enum role role = PRIMARY; role <= UNIVAC; role++)
		for (size_t i = 0; i < table->count; i++) {
			struct row *row = &table->rows[i];

			if (row->role == role && role > BACKUP)
				print_left_out(out, table, row);
			else if (row->role == role && !row->printed)
				print_line(out, table, row);
		}
	fclose(out);
	return text;
}

/* From --system, the file named, or a `sys` beside the table. */
static char *
this_system(const struct task *task)
{
	const char *table = task->words[0], *named = task->words[1];
	const char *slash = strrchr(table, '/');
	char *path, *name;

	if (task->option[OPTION_SYSTEM] != NULL)
		return xstrdup(task->option[OPTION_SYSTEM]);
	path = named != NULL ?
	    xstrdup(named) :
	    xasprintf(
		"%.*ssys", slash != NULL ? (int)(slash + 1 - table) : 0, table);
	name = file_read(AT_FDCWD, path, BUFSIZ);
	if (name == NULL &&
	    (named != NULL || (errno != ENOENT && errno != EISDIR)))
		err(1, "cannot read %s", path);
	free(path);
	if (name == NULL)
		return xstrdup("");
	name[strcspn(name, TABLE_BLANKS "\n")] = '\0';
	return name;
}

static void
print_if_sound(const struct table *table, const char *converted)
{
	struct error error;
	struct config *config;

	if (strstr(converted, "\nline ") == NULL)
		errx(1, "%s has no IBM line%s%s", table->path,
		    table->system[0] != '\0' ? " for system " : "",
		    table->system);
	config =
	    config_parse("/converted", converted, strlen(converted), &error);
	if (config == NULL)
		errx(1, "%s:%s; nothing was converted", table->path,
		    error.text + strcspn(error.text, " "));
	config_free(config);
	fputs(converted, stdout);
}

int
verb_import(const struct task *task)
{
	char *system = this_system(task), *converted;
	struct table table = { .path = task->words[0], .system = system };

	table_read(&table);
	print_if_sound(&table, converted = convert(&table));
	free(converted);
	free(table.rows);
	free(table.text);
	free(system);
	return 0;
}
