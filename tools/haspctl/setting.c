/* One line of a configuration, as setup and import-lines write it. */
#include <string.h>

#include <hasp/codepage.h>

#include "haspctl.h"

/* A reader of the file mends what word processors put for quotes and blanks. */
static bool
reads_back(uint32_t c)
{
	return !utf8_is_control(c) && c != 0xa0 && c != 0xfeff &&
	    (c < 0x2018 || c > 0x201d);
}

void
print_setting(FILE *out, const char *start, const char *value)
{
	fprintf(out, "\t%s \"", start);
	while (*value != '\0') {
		uint32_t c;
		const size_t size = utf8_decode(value, strlen(value), &c);

		if (size == 0 || !reads_back(c)) {
			fprintf(out, "\\x%02x", (unsigned char)*value++);
			continue;
		}
		fprintf(out, "%s%.*s",
		    strchr("\"\\$", *value) != NULL ? "\\" : "", (int)size,
		    value);
		value += size;
	}
	fputs("\"\n", out);
}
