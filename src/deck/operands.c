#include <sys/stat.h>

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>
#include <hasp/operands.h>

#include "jcl_card.h"
#include "text.h"

#define BLANKS " \t"
#define KEYWORD_MAX 8
#define SECRET_SIZE 40 /* with its mark, it fits even the first card */

/* The length of the operand that starts a list; 0 if it does not end well. */
static size_t
measure(const char *list)
{
	bool quoted = false;
	int depth = 0;
	size_t n;

	for (n = 0; list[n] != '\0' && depth >= 0; n++) {
		if (list[n] == '\'')
			quoted = !quoted;
		else if (!quoted && (list[n] == '(' || list[n] == ')'))
			depth += list[n] == '(' ? 1 : -1;
		else if (!quoted &&
		    (isblank((unsigned char)list[n]) ||
			(depth == 0 && list[n] == ',')))
			break;
	}
	return quoted || depth != 0 ? 0 : n;
}

static void
fold(char *text)
{
	bool quoted = false;

	for (; *text != '\0'; text++) {
		quoted ^= *text == '\'';
		if (!quoted && *text >= 'a' && *text <= 'z')
			*text = (char)(*text - 'a' + 'A');
	}
}

/* Returns what is wrong with it, or NULL. */
static const char *
make(struct operand *operand, char *text, const struct codepage *page)
{
	struct error unsaid; /* it would show a character */
	uint8_t bytes[CARD_COLUMNS];
	ssize_t length;
	size_t n;

	fold(text);
	n = strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
	if (n == 0 || n > KEYWORD_MAX || text[n] != '=' || text[n + 1] == '\0')
		return "is not KEYWORD=value, with its quotes and brackets closed "
		       "and any blank in quotes";
	operand->keyword_length = n;
	operand->secret = jcl_begins(text, SECRET_KEYWORD);
	length = codepage_from_utf8(page, text, bytes, sizeof(bytes), &unsaid);
	if (length == -1 ||
	    (size_t)length > (operand->secret ? SECRET_SIZE : OPERAND_SIZE))
		return "is too long for a card, or has a character that the code "
		       "page lacks";
	operand->length = (size_t)length;
	memcpy(operand->text, bytes, operand->length);
	for (size_t i = 0; i < operand->length; i++)
		if (bytes[i] < EBCDIC_BLANK)
			return "has a control character";
	return NULL;
}

static const char *
insert(struct operands *operands, const struct operand *operand)
{
	size_t i = 0;

	while (i < operands->count &&
	    memcmp(operands->operand[i].text, operand->text,
		operand->keyword_length + 1) != 0)
		i++;
	if (i == OPERANDS_MAX)
		return "is one too many";
	if (i == operands->count || operand->replaces)
		operands->operand[i] = *operand;
	operands->count += i == operands->count;
	return NULL;
}

int
operands_add(struct operands *operands, const char *list, bool replace,
    const struct codepage *page, struct error *error)
{
	for (unsigned number = 1; *(list += strspn(list, BLANKS)) != '\0';
	     number++) {
		struct operand operand = { .replaces = replace };
		size_t n = measure(list);
		char *text = xasprintf("%.*s", (int)n, list);
		const char *fault = make(&operand, text, page);

		free(text);
		list += n + strspn(list + n, BLANKS);
		if (fault == NULL && *list != '\0' && *list++ != ',')
			fault =
			    "needs a comma after it, or quotes round its blank";
		if (fault == NULL)
			fault = insert(operands, &operand);
		if (fault != NULL)
			return error_set(error, "operand %u %s", number, fault);
	}
	return 0;
}

/* This page has all of Latin-1 but its currency sign, and the euro's. */
int
operands_check(const char *list, struct error *error)
{
	struct operands operands = { .count = 0 };

	return operands_add(
	    &operands, list, false, codepage_open("IBM1140", error), error);
}

/*
 * A row is a list, perhaps after a line's name and a colon.  Those with the
 * name go into the first set, and those with none into the second.
 */
static int
add_row(struct operands sets[2], const char *row, const char *line,
    const struct codepage *page, struct error *error)
{
	size_t n = strcspn(row += strspn(row, BLANKS), "=:");

	if (*row == '#')
		return 0;
	if (row[n] != ':')
		return operands_add(&sets[1], row, false, page, error);
	if (strcspn(row, ":" BLANKS) != strlen(line) || !jcl_begins(row, line))
		return operands_check(row + n + 1, error);
	return operands_add(&sets[0], row + n + 1, false, page, error);
}

static int
read_rows(struct operands sets[2], int fd, const char *path, const char *line,
    const struct codepage *page, struct error *error)
{
	struct text *text = text_open(fd, NULL, error);
	unsigned number = 0;
	struct error cause;
	const char *bytes;
	size_t length;
	int found;

	do {
		number++;
		if ((found = text_line(text, &bytes, &length, &cause)) == 1) {
			char *row = xasprintf("%.*s", (int)length, bytes);

			if (add_row(sets, row, line, page, &cause) == -1)
				found = -1;
			free(row);
		}
	} while (found == 1);
	text_close(text);
	return found == 0 ?
	    0 :
	    error_set(error, "%s:%u: %s", path, number, cause.text);
}

static int
read_private(struct operands sets[2], const char *path, const char *line,
    const struct codepage *page, struct error *error)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
	struct stat st;
	int result;

	/* A home that su or sudo has left in HOME is not this user's. */
	if (fd == -1 && (errno == ENOENT || stat(path, &st) == -1))
		return 0;
	if (fd == -1 || fstat(fd, &st) == -1)
		result = error_errno(error, "%s", path);
	else if (!S_ISREG(st.st_mode) || st.st_uid != geteuid() ||
	    (st.st_mode & (S_IRWXG | S_IRWXO)) != 0)
		result = error_set(error,
		    "%s must be a file of your own that others cannot read or "
		    "write; use chmod 600",
		    path);
	else
		result = read_rows(sets, fd, path, line, page, error);
	io_close(&fd);
	return result;
}

int
operands_add_private(struct operands *operands, const char *line,
    const struct codepage *page, struct error *error)
{
	const char *home = getenv("HOME");
	struct operands sets[2] = { { .count = 0 } };
	char *path;
	int result;

	if (home == NULL)
		return 0;
	path = xasprintf("%s/" OPERANDS_FILE, home);
	result = read_private(sets, path, line, page, error);
	for (size_t s = 0; s < NITEMS(sets); s++)
		for (size_t i = 0; result == 0 && i < sets[s].count; i++)
			if (insert(operands, &sets[s].operand[i]) != NULL)
				result = error_set(
				    error, "%s: too many operands", path);
	free(path);
	return result;
}
