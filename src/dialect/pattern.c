#include <ctype.h>
#include <limits.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/pattern.h>

#define PROGRAMMER_COLUMNS 20
#define ROOM_COLUMNS 4
#define JOB_TYPE_LENGTH 3

/* Each free field multiplies the ways to match a line by its length. */
#define MAX_FREE_FIELDS 3

/* These give the longest text that a field can take, or 0. */
typedef size_t measure(const char *text, char follower);
static measure measure_class, measure_count, measure_job, measure_programmer,
    measure_rest, measure_room, measure_time, measure_word;

static const struct {
	const char *name;
	measure *longest;
	bool free; /* it may take less than that, or nothing */
} fields[FIELDS] = {
	[FIELD_ANY] = { "{any}", measure_rest, true },
	[FIELD_CLASS] = { "{class}", measure_class, false },
	[FIELD_COUNT] = { "{count}", measure_count, false },
	[FIELD_DEVICE] = { "{device}", measure_word, false },
	[FIELD_FORM] = { "{form}", measure_word, false },
	[FIELD_JOB] = { "{job}", measure_job, false },
	[FIELD_NAME] = { "{name}", measure_word, false },
	[FIELD_PROGRAMMER] = { "{programmer}", measure_programmer, true },
	[FIELD_ROOM] = { "{room}", measure_room, true },
	[FIELD_STEP] = { "{step}", measure_rest, true },
	[FIELD_SYSTEM] = { "{system}", measure_word, false },
	[FIELD_TAG] = { "{tag}", measure_word, false },
	[FIELD_TEXT] = { "{text}", measure_rest, true },
	[FIELD_TIME] = { "{time}", measure_time, false },
	[FIELD_WORD] = { "{word}", measure_word, false },
};

static const char digits[] = "0123456789";

static const char *const job_types[] = { [JOB_BATCH] = "JOB",
	[JOB_STARTED_TASK] = "STC",
	[JOB_TIME_SHARING] = "TSU" };

static bool
continues_character(char byte)
{
	return (byte & 0xc0) == 0x80;
}

static int
job_type(const char *text)
{
	for (size_t i = 0; i < NITEMS(job_types); i++)
		if (strncmp(text, job_types[i], JOB_TYPE_LENGTH) == 0)
			return (int)i;
	return -1;
}

static size_t
measure_class(const char *text, char follower)
{
	(void)follower;
	return isalnum((unsigned char)*text) ? 1 : 0;
}

static size_t
measure_count(const char *text, char follower)
{
	size_t n = strspn(text, digits);

	(void)follower;
	while (n > 0 && text[n] == ',' && strspn(text + n + 1, digits) == 3)
		n += 4;
	return n;
}

static size_t
measure_job(const char *text, char follower)
{
	size_t n = JOB_TYPE_LENGTH, number;

	(void)follower;
	if (job_type(text) == -1)
		return 0;
	n += strspn(text + n, " .");
	number = strspn(text + n, digits);
	return number > 0 ? n + number : 0;
}

static size_t
measure_columns(const char *text, int columns)
{
	size_t n = 0;

	for (int column = 0; column < columns && text[n] != '\0'; column++)
		while (continues_character(text[++n]))
			continue;
	return n;
}

static size_t
measure_programmer(const char *text, char follower)
{
	(void)follower;
	return measure_columns(text, PROGRAMMER_COLUMNS);
}

static size_t
measure_room(const char *text, char follower)
{
	(void)follower;
	return measure_columns(text, ROOM_COLUMNS);
}

static size_t
measure_rest(const char *text, char follower)
{
	(void)follower;
	return strlen(text);
}

static size_t
measure_time(const char *text, char follower)
{
	size_t n = strspn(text, digits);

	(void)follower;
	for (int part = 0; part < 2; part++, n += 3)
		if (n == 0 || (text[n] != '.' && text[n] != ':') ||
		    strspn(text + n + 1, digits) != 2)
			return 0;
	return n;
}

static size_t
measure_word(const char *text, char follower)
{
	const char ends[] = { ' ', follower, '\0' };

	return strcspn(text, ends);
}

/* The field named at the start of a pattern, or FIELDS. */
static enum field
field_at(const char *pattern)
{
	enum field f = 0;

	while (f < FIELDS &&
	    (pattern[1] != fields[f].name[1] ||
		strncmp(pattern, fields[f].name, strlen(fields[f].name)) != 0))
		f++;
	return f;
}

int
pattern_check(const char *pattern, struct error *error)
{
	unsigned nfree = 0;

	for (const char *p = pattern; *p != '\0'; p++) {
		if (*p == '|')
			nfree = 0;
		if (*p != '{')
			continue;
		if (field_at(p) == FIELDS)
			return error_set(error, "there is no field %.*s",
			    (int)strcspn(p, "} ") + 1, p);
		if (fields[field_at(p)].free && ++nfree > MAX_FREE_FIELDS)
			return error_set(error,
			    "more than %d fields of free text",
			    MAX_FREE_FIELDS);
	}
	return 0;
}

static bool match_from(const char *, const char *, bool, struct match *);

static bool
match_field(const char *pattern, const char *text, bool gap, struct match *m)
{
	enum field f = field_at(pattern);
	const char *rest = pattern + strlen(fields[f].name);
	size_t n = fields[f].longest(text, *rest);

	if (n == 0 && !fields[f].free)
		return false;
	while (continues_character(text[n]) ||
	    !match_from(rest, text + n, n == 0 ? gap : text[n - 1] == ' ', m))
		if (!fields[f].free || n-- == 0)
			return false;
	m->field[f] = (struct span){ text, n };
	return true;
}

/* `gap` says that the text follows a blank, or starts the line. */
static bool
match_from(const char *pattern, const char *text, bool gap, struct match *m)
{
	for (; *pattern != '\0' && *pattern != '|'; pattern++) {
		if (*pattern == '{')
			return match_field(pattern, text, gap, m);
		if (*pattern == ' ' && (gap || *text == ' ' || *text == '\0'))
			text += strspn(text, " ");
		else if (*pattern == '.' && text[strspn(text, " ")] == '.')
			text += strspn(text, " .");
		else if (*pattern == '$' && !isascii(*text))
			/* The host's dollar, in a national code page. */
			while (continues_character(*++text))
				continue;
		else if (*text++ != *pattern)
			return false;
		gap = *pattern == ' ' || *pattern == '.';
	}
	return text[strspn(text, " ")] == '\0';
}

static const char *
next_alternative(const char *pattern)
{
	pattern += strcspn(pattern, "|");
	return pattern + strspn(pattern, "| ");
}

bool
pattern_match(const char *pattern, const char *text, struct match *match)
{
	struct match unwanted;

	if (match == NULL)
		match = &unwanted;
	for (enum field f = 0; f < FIELDS; f++)
		match->field[f] = (struct span){ "", 0 };
	text += strspn(text, " ");
	for (; *pattern != '\0'; pattern = next_alternative(pattern))
		if (match_from(pattern, text, true, match))
			return true;
	return false;
}

void
pattern_initials(const char *pattern, bool initials[128])
{
	for (pattern += strspn(pattern, " "); *pattern != '\0';
	     pattern = next_alternative(pattern)) {
		if (*pattern == '{')
			memset(initials, true, 128);
		else if (isascii(*pattern))
			initials[(unsigned char)*pattern] = true;
	}
}

void
match_text(const struct match *match, enum field f, char *text, size_t size)
{
	const struct span *span = &match->field[f];
	size_t n = span->length < size ? span->length : size - 1;

	while (n > 0 &&
	    (continues_character(span->at[n]) || span->at[n - 1] == ' '))
		n--;
	memcpy(text, span->at, n);
	text[n] = '\0';
}

unsigned
match_number(const struct match *match, enum field f)
{
	const struct span *span = &match->field[f];
	unsigned number = 0;

	for (size_t i = 0; i < span->length && number < INT_MAX / 10; i++)
		if (isdigit((unsigned char)span->at[i]))
			number = number * 10 + (unsigned)(span->at[i] - '0');
	return number;
}

unsigned
match_room(const struct match *match)
{
	const struct span *span = &match->field[FIELD_ROOM];

	return span->length >= ROOM_COLUMNS &&
		strspn(span->at, digits) == ROOM_COLUMNS ?
	    match_number(match, FIELD_ROOM) :
	    0;
}

void
match_job(const struct match *match, struct job_id *job)
{
	if (match->field[FIELD_JOB].length > 0) {
		job->type = (enum job_type)job_type(match->field[FIELD_JOB].at);
		job->number = match_number(match, FIELD_JOB);
	}
	if (match->field[FIELD_NAME].length > 0)
		match_text(match, FIELD_NAME, job->name, sizeof(job->name));
	if (match->field[FIELD_PROGRAMMER].length > 0)
		match_text(match, FIELD_PROGRAMMER, job->programmer,
		    sizeof(job->programmer));
}
