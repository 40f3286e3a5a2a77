/* The values of the options that send and rjestat share. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/await.h>
#include <hasp/doc.h>
#include <hasp/quantity.h>

#define MAX_CC 4095
#define MAX_MS UINT64_C(1000000000000)
#define STEP_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$."

static bool
set_step_limit(struct await_limits *limits, char *name, int64_t code)
{
	for (char *c = name; *c != '\0'; c++)
		*c = (char)toupper((unsigned char)*c);
	if (*name == '\0' || name[strspn(name, STEP_CHARACTERS)] != '\0')
		return false;
	if (limits->steps == NULL)
		limits->steps = json_object();
	doc_set_number(limits->steps, name, code);
	return true;
}

int
await_parse_max_cc(
    const char *text, struct await_limits *limits, struct error *error)
{
	char *copy = xstrdup(text), *number = copy;
	char *name = strchr(copy, '=') != NULL ? strsep(&number, "=") : NULL;
	const char *fault;
	int64_t code = strtonum(number, 0, MAX_CC, &fault);
	bool sound = fault == NULL &&
	    (name == NULL || set_step_limit(limits, name, code));

	if (sound && name == NULL)
		limits->code = code;
	free(copy);
	return sound ?
	    0 :
	    error_set(error,
		"--max-cc takes a number from 0 to %d, or STEP=number, "
		"not \"%s\"",
		MAX_CC, text);
}

int
await_parse_timeout(const char *text, int64_t *ms, struct error *error)
{
	uint64_t time;

	if (!quantity_time(text, MAX_MS, &time))
		return error_set(error,
		    "--timeout takes " QUANTITY_TIMES ", not \"%s\"", text);
	*ms = (int64_t)time;
	return 0;
}
