#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/device.h>
#include <hasp/io.h>

#include "table.h"

#define MAX_TABLE_SIZE (1U << 20)
#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define MINUS_SIGN "\xe2\x88\x92"

static _Noreturn void
refuse(const struct table *table, const struct row *row, const char *cause)
{
	errx(1, "%s:%u: %s; nothing was converted", table->path, row->number,
	    cause);
}

/* System III's third parameter is a letter, so three digits are System V's. */
static unsigned
readers_in(const char *column)
{
	if (column == NULL || strlen(column) != strlen("1:1:1") ||
	    column[1] != ':' || column[3] != ':' ||
	    strspn(column, "01234567:") != strlen(column))
		return 0;
	return column[0] > '0' && column[0] < ':' ?
	    (unsigned)(column[0] - '0') :
	    1;
}

/* The manual prints a pause as a minus sign. */
static void
plain_pauses(char *text)
{
	const size_t length = strlen(MINUS_SIGN);

	while ((text = strstr(text, MINUS_SIGN)) != NULL) {
		*text = '-';
		memmove(text + 1, text + length, strlen(text + length) + 1);
	}
}

static void
split_parameters(const struct table *table, struct row *row)
{
	char *text = row->column[row->readers > 0 ? SEVENTH : SIXTH];
	const char *fault;
	struct error error;

	if (text != NULL)
		plain_pauses(text);
	for (enum parameter i = 0; i < PARAMETERS; i++) {
		bool absent = text == NULL || (i == BURST && row->readers > 0);

		row->parameter[i] = absent ? "" : strsep(&text, ":");
	}
	if (text != NULL)
		refuse(table, row, "there are too many parameters");
	for (enum parameter i = SPACE; i <= SIZE; i++) {
		strtonum(row->parameter[i], 0, TABLE_MAX_BLOCKS, &fault);
		if (fault != NULL && row->parameter[i][0] != '\0')
			refuse(table, row,
			    "the first two parameters are numbers of blocks");
	}
	if (device_check_phone(row->parameter[PHONE], &error) == -1)
		refuse(table, row, error.text);
}

/* System III names systems by letter: the primary, and then its backups. */
static enum role
role_of(const struct row *row, const char *system)
{
	const char *systems = row->column[SYSTEM];

	if (strncmp(row->column[PREFIX], "uvac", strlen("uvac")) == 0)
		return UNIVAC;
	if (system[0] == '\0' || strcmp(systems, system) == 0)
		return PRIMARY;
	if (row->readers > 0 || system[1] != '\0' ||
	    strchr(systems, system[0]) == NULL)
		return ELSEWHERE;
	return systems[0] == system[0] ? PRIMARY : BACKUP;
}

static void
add_row(struct table *table, char *text, unsigned number)
{
	struct row row = { .number = number };
	size_t count = 0;
	char *word, *rest;

	for (word = strtok_r(text, TABLE_BLANKS, &rest);
	     word != NULL && word[0] != '#' && count < COLUMNS;
	     word = strtok_r(NULL, TABLE_BLANKS, &rest))
		row.column[count++] = word;
	if (count == 0)
		return;
	row.readers = readers_in(row.column[SIXTH]);
	if (count <= DEVICE || (word != NULL && word[0] != '#') ||
	    (count == COLUMNS && row.readers == 0))
		refuse(table, &row,
		    "expected host, system, directory, prefix, device, System "
		    "V's readers:printers:punches, and parameters");
	split_parameters(table, &row);
	row.role = role_of(&row, table->system);
	table->rows = xreallocarray(table->rows, table->count + 1, sizeof(row));
	table->rows[table->count++] = row;
}

void
table_read(struct table *table)
{
	char *text = table->text =
	    file_read(AT_FDCWD, table->path, MAX_TABLE_SIZE);

	if (text == NULL)
		err(1, "cannot read %s", table->path);
	if (strlen(text) == MAX_TABLE_SIZE)
		errx(1, "%s is too long to be a lines table", table->path);
	if (strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
		text += strlen(BYTE_ORDER_MARK);
	for (unsigned number = 1; text != NULL; number++)
		add_row(table, strsep(&text, "\n"), number);
}
