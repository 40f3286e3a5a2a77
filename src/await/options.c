/* The values of the options that send and rjestat share. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/await.h>
#include <hasp/doc.h>

#define MAX_CC 4095
#define MAX_SECONDS 1e9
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
await_parse_show(const char *text, enum await_show *show, struct error *error)
{
	static const char *const names[] = { [SHOW_ALL] = "all",
		[SHOW_NONE] = "none",
		[SHOW_LOG] = "log",
		[SHOW_JCL] = "jcl",
		[SHOW_MESSAGES] = "messages",
		[SHOW_OUTPUT] = "output" };

	for (size_t i = 0; i < NITEMS(names); i++)
		if (strcmp(text, names[i]) == 0) {
			*show = (enum await_show)i;
			return 0;
		}
	return error_set(error,
	    "--show takes output, log, jcl, messages, all or none, not \"%s\"",
	    text);
}

int
await_parse_timeout(const char *text, int64_t *ms, struct error *error)
{
	char *end;
	double seconds = strtod(text, &end);

	if (end != text && *end != '\0' && strchr("smh", *end) != NULL) {
		seconds *= *end == 'h' ? 3600 : *end == 'm' ? 60 : 1;
		end++;
	}
	if (end == text || *end != '\0' ||
	    !(seconds >= 0 && seconds <= MAX_SECONDS))
		return error_set(error,
		    "--timeout takes a time such as 90, 10m or 2h, not \"%s\"",
		    text);
	*ms = (int64_t)(seconds * 1000);
	return 0;
}
