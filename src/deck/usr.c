#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/doc.h>
#include <hasp/usr.h>

#define OPENING "usr=("
#define DEFAULT_TRIES 3

/* The next field without the blanks around it; "" when they have run out. */
static const char *
next_field(char **rest)
{
	char *field = strsep(rest, ","), *end;

	if (field == NULL)
		return "";
	field += strspn(field, " ");
	for (end = strchr(field, '\0'); end > field && end[-1] == ' '; end--)
		end[-1] = '\0';
	return field;
}

static json_t *
tries(const char *field)
{
	long long digit = strtonum(field, 1, 9, NULL);

	if (*field == '\0')
		return NULL;
	if (strcasecmp(field, "y") == 0)
		return json_integer(DEFAULT_TRIES);
	return json_integer(digit != 0 ? digit : 1);
}

static json_t *
parse_fields(char *rest)
{
	const char *login = next_field(&rest), *place, *level, *fault = NULL;
	long long weights = USR_DEFAULT_LEVEL;

	if (*login == '\0' || rest == NULL)
		return NULL;
	place = next_field(&rest);
	if (*(level = next_field(&rest)) != '\0')
		weights = strtonum(level, 0, 99, &fault);
	if (fault != NULL)
		return NULL;
	return json_pack("{so so sI so*}", "login", doc_string(login), "place",
	    doc_string(place), "level", (json_int_t)weights, "retry",
	    tries(next_field(&rest)));
}

int
usr_parse(const char *card, json_t **usr)
{
	const char *start = strcasestr(card, OPENING), *end;
	char *fields;

	if (start == NULL || start == card || isalnum((unsigned char)start[-1]))
		return 0;
	start += strlen(OPENING);
	if ((end = strchr(start, ')')) == NULL)
		return -1;
	fields = xasprintf("%.*s", (int)(end - start), start);
	*usr = parse_fields(fields);
	free(fields);
	return *usr != NULL ? 1 : -1;
}
