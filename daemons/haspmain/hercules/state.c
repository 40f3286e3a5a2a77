#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <hasp/alloc.h>
#include <hasp/clock.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/log.h>

#include "../station.h"
#include "../watch.h"
#include "state.h"

#define LONGEST_FILE (16U << 20)
#define SAVE_WITHIN SECONDS(1)
#define CHECK_DIGITS 16

static json_t *state;
static uint64_t save_at = CLOCK_NEVER;

/* FNV-1a, less the bit that JSON's integers lack. */
uint64_t
state_digest(const void *data, size_t size)
{
	const uint8_t *bytes = data;
	uint64_t digest = 0xcbf29ce484222325;

	for (size_t i = 0; i < size; i++)
		digest = (digest ^ bytes[i]) * 0x100000001b3;
	return digest >> 1;
}

/* The file is a digest in hexadecimal, and then the text that it is of. */
static json_t *
parse(const char *file)
{
	char *text;
	uint64_t check = strtoull(file, &text, 16);

	if (*text++ != '\n' || check != state_digest(text, strlen(text)))
		return NULL;
	return json_loads(text, 0, NULL);
}

void
state_load(void)
{
	char *file = file_read(station->spool.fd, STATE_FILE, LONGEST_FILE);

	if (file == NULL && errno != ENOENT)
		err(1, "cannot read %s/" STATE_FILE, station->spool.path);
	state = file != NULL ? parse(file) : json_object();
	if (state == NULL) {
		log_note("%s/" STATE_FILE " is damaged; the printers will be "
			 "searched again for the jobs that are open",
		    station->spool.path);
		state = json_object();
	}
	free(file);
}

json_t *
state_section(const char *name)
{
	if (!json_is_object(json_object_get(state, name)))
		json_object_set_new(state, name, json_object());
	return json_object_get(state, name);
}

void
state_touch(void)
{
	if (save_at == CLOCK_NEVER)
		save_at = watch_now() + SAVE_WITHIN;
}

uint64_t
state_get(const json_t *section, const char *key)
{
	return (uint64_t)doc_number(section, key);
}

void
state_set(json_t *section, const char *key, uint64_t value)
{
	if (state_get(section, key) == value)
		return;
	doc_set_number(section, key, (int64_t)value);
	state_touch();
}

int
state_save(void)
{
	static bool failing;
	char *text = json_dumps(state, JSON_COMPACT), *file;
	bool failed;

	if (text == NULL)
		errx(1, "out of memory");
	file = xasprintf("%0*" PRIx64 "\n%s", CHECK_DIGITS,
	    state_digest(text, strlen(text)), text);
	failed = file_replace(station->spool.fd, STATE_FILE, file, strlen(file),
		     0600) == -1;
	if (failed && !failing)
		log_note("cannot write %s/" STATE_FILE ": %s",
		    station->spool.path, strerror(errno));
	failing = failed;
	save_at = failed ? watch_now() + SAVE_WITHIN : CLOCK_NEVER;
	free(file);
	free(text);
	return failed ? -1 : 0;
}

void
state_service(void)
{
	if (watch_due(save_at))
		state_save();
}
