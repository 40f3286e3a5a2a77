#include <err.h>
#include <string.h>

#include <hasp/hercules.h>

#include "emulator.h"

#define EBCDIC_NEW_LINE 0x15

static const struct hercules_page *page;
static bool is_default;

void
emulator_use_codepage(const char *name)
{
	struct error error;

	is_default = strcmp(name, "default") == 0;
	if ((page = hercules_page(name, &error)) == NULL)
		errx(2, "--hercules-codepage: %s", error.text);
}

uint8_t
emulator_to_ascii(uint8_t code)
{
	return is_default && code == EBCDIC_NEW_LINE ? '\n' : page->ascii[code];
}

uint8_t
emulator_to_ebcdic(uint8_t byte)
{
	return page->ebcdic[byte];
}
