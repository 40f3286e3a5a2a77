#include <stdarg.h>
#include <stdio.h>

#include "../text.h"
#include "hardcopy.h"
#include "outlet.h"

#define MESSAGE_SETUP 190

static struct outlet log_file;

void
hardcopy_open(const char *name)
{
	outlet_open_file(&log_file, name);
}

void
hardcopy_line(const char *codes, const char *format, ...)
{
	uint8_t data[TEXT_COLUMNS];
	char line[TEXT_SIZE];
	size_t used;
	va_list ap;

	if (log_file.path == NULL)
		return;
	used = (size_t)snprintf(line, sizeof(line), "%s ", codes);
	va_start(ap, format);
	vsnprintf(line + used, sizeof(line) - used, format, ap);
	va_end(ap);
	outlet_add_text(&log_file, data, text_to_ebcdic(data, line), false);
	outlet_add(&log_file, '\n', 1);
	outlet_flush(&log_file);
}

/* As far as a real log has shown them. */
static const char *
routing_codes(unsigned id)
{
	if (id == 0)
		return "0004";
	if (id == 309)
		return "C000";
	if (id >= 400)
		return "FFFF";
	return id >= 300 ? "4000" : "0200";
}

/* An asterisk marks a message that waits for the operator. */
void
hardcopy_message(
    const char *time, const char *job, unsigned id, const char *text)
{
	hardcopy_line(routing_codes(id), "%s %-9s%c$HASP%03u %s", time, job,
	    id == MESSAGE_SETUP ? '*' : ' ', id, text);
}
