/*
 * Finds Hercules' code page.  What goes in and comes out again is translated
 * twice, which hides a wrong page, so the host must make bytes of its own: it
 * packs the digits 4 and 5 into X'4F' and X'5F'.
 */
#include <string.h>

#include <hasp/codepage.h>
#include <hasp/hercules.h>

#include "job.h"

#define MARK "CODEPAGE="

static const uint8_t packed[] = { 0x4f, 0x5f };

const char *const page_step[] = { "//PAGE EXEC PGM=IEBGENER",
	"//SYSPRINT DD DUMMY",
	"//SYSUT2 DD SYSOUT=A,DCB=(RECFM=FB,LRECL=80,BLKSIZE=80)",
	"//SYSUT1 DD *", (MARK "45"), "/*", "//SYSIN DD *",
	" GENERATE MAXFLDS=3",
	" RECORD FIELD=(80,1,,1),FIELD=(1,10,ZP,10),FIELD=(1,11,ZP,11)", "/*",
	NULL };

/* Whether the listing has what it would if Hercules had that page. */
static bool
fits(const struct line *line, const char *name, const char *listing)
{
	struct error unsaid;
	const struct hercules_page *real = hercules_page(name, &unsaid);
	const struct hercules_page *assumed =
	    hercules_page(line->hercules_codepage, &unsaid);
	const struct stream_config *printer =
	    check_device(line, STREAM_PRINTER);
	char text[sizeof(MARK) + CODEPAGE_UTF8_SIZE(sizeof(packed))] = MARK;
	uint8_t seen[sizeof(packed)];

	for (size_t i = 0; i < sizeof(packed); i++)
		seen[i] = assumed->ebcdic[real->ascii[packed[i]]];
	codepage_to_utf8(codepage_open(printer->codepage, &unsaid), seen,
	    sizeof(seen), text + strlen(MARK));
	return strstr(listing, text) != NULL;
}

void
judge_page(struct check *check, const char *listing)
{
	const struct line *line = check->line;
	const char *const *name = hercules_page_names;

	if (fits(line, line->hercules_codepage, listing)) {
		say(check, OK, "Hercules' code page is %s",
		    line->hercules_codepage);
		return;
	}
	while (*name != NULL && !fits(line, *name, listing))
		name++;
	if (*name == NULL) {
		say(check, NOTE,
		    "Hercules' code page could not be told; see that its CODEPAGE is %s",
		    line->hercules_codepage);
		return;
	}
	say(check, FAULT,
	    "wrong code page: Hercules has %s, not %s, so signs such as | and ^ are changed",
	    *name, line->hercules_codepage);
	say(check, CURE, "set hercules-codepage = \"%s\"", *name);
}
