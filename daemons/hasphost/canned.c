#include <err.h>
#include <fcntl.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/io.h>

#include "canned.h"

#define LISTING_MAX (256 << 20)
#define JOB_COLUMNS 8

static struct answer {
	char job[NAME_SIZE]; /* "" for any */
	const char *path;
} * answers;
static size_t nanswers;

bool
canned_add(const char *request)
{
	struct answer answer = { .path = request };
	size_t length = strcspn(request, "=");

	if (request[length] == '=' && length < NAME_SIZE) {
		memcpy(answer.job, request, length);
		answer.path += length + 1;
	}
	if (access(answer.path, R_OK) == -1)
		return false;
	answers = xreallocarray(answers, nanswers + 1, sizeof(*answers));
	answers[nanswers++] = answer;
	return true;
}

const char *
canned_find(const char *job)
{
	const char *any = NULL;

	for (size_t i = 0; i < nanswers; i++) {
		if (answers[i].job[0] == '\0')
			any = answers[i].path;
		else if (strcmp(answers[i].job, job) == 0)
			return answers[i].path;
	}
	return any;
}

/* What the page lacks, or is not UTF-8, is left blank as by a printer. */
static void
print_line(struct carriage *c, const char *text, size_t size)
{
	uint8_t data[TEXT_COLUMNS];
	size_t length = 0, used;
	uint32_t character;

	for (size_t i = 0; i < size && length < sizeof(data); i += used) {
		int byte = -1;

		if ((used = utf8_decode(text + i, size - i, &character)) == 0)
			used = 1;
		else if (character >= ' ')
			byte = codepage_byte(text_page, character);
		data[length++] = byte == -1 ? EBCDIC_BLANK : (uint8_t)byte;
	}
	carriage_line(c, CONTROL_PLAIN, data, length);
}

static uint32_t
print_text(const char *text, struct carriage *c)
{
	uint32_t lines = 0;

	for (; *text != '\0'; text += *text != '\0') {
		size_t size = strcspn(text, "\n\r\f");

		if (size > 0)
			print_line(c, text, size);
		text += size;
		lines += *text == '\n';
		if (*text == '\n')
			carriage_obey(c, CONTROL_SPACE(1));
		else if (*text == '\f')
			carriage_eject(c);
	}
	return lines;
}

/* The first match, or NULL. */
static char *
search(char *text, const char *pattern)
{
	regmatch_t match;
	regex_t regex;
	int missing;

	if (regcomp(&regex, pattern, REG_EXTENDED) != 0)
		return NULL;
	missing = regexec(&regex, text, 1, &match, 0);
	regfree(&regex);
	return missing ? NULL : text + match.rm_so;
}

/* Of a printer's file, what lies between the first pair of separators. */
static char *
strip_separators(char *text)
{
	char *body = text + strspn(text, "\r\n\f"), *end;
	char *start = search(body, "\\*{4}.  START  (JOB|STC|TSU) ");

	body += strcspn(body, "\f");
	if (start == NULL || start > body || *body == '\0')
		return text;
	if ((end = search(body, "\\*{4}.   END   (JOB|STC|TSU) ")) != NULL) {
		while (*end != '\f')
			end--;
		*end = '\0';
	}
	return body + (*body != '\0');
}

/* A station believes no log that bears another job's number. */
static void
renumber(char *text, unsigned number)
{
	char *at = search(text, "(JOB|STC|TSU)( [ 0-9]{3}|[0-9]{4})[0-9]");
	char former[JOB_COLUMNS + 1], own[FIELD_SIZE];

	if (at == NULL)
		return;
	snprintf(former, sizeof(former), "%.*s", JOB_COLUMNS, at);
	snprintf(
	    own, sizeof(own), at[3] == ' ' ? "JOB %4u" : "JOB%05u", number);
	for (; at != NULL; at = strstr(at + JOB_COLUMNS, former))
		memcpy(at, own, JOB_COLUMNS);
}

uint32_t
canned_print(const char *path, unsigned number, struct carriage *c)
{
	char *text = file_read(AT_FDCWD, path, LISTING_MAX), *body;
	uint32_t lines;

	if (text == NULL) {
		warn("cannot read %s", path);
		return 0;
	}
	body = strip_separators(text);
	renumber(body, number);
	lines = print_text(body, c);
	free(text);
	return lines;
}
