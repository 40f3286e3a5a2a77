/* A letter and its accent as one character, as code pages have them. */
#include <stdint.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>

/* Unicode's compositions, for the letters in iconv's EBCDIC pages. */
static const struct {
	uint_least16_t accent;
	const uint_least16_t *plain, *accented;
} accents[] = {
	{ 0x300, u"AEIOUaeiou", u"ÀÈÌÒÙàèìòù" },
	{ 0x301, u"AEIOUYaeiouyCcLlNnRrSsZzΑΕΗΙΟΥΩϊαεηιϋουωГКгк",
	    u"ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹźΆΈΉΊΌΎΏΐάέήίΰόύώЃЌѓќ" },
	{ 0x302, u"AEIOUaeiouCcGgHhJjSs", u"ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝ" },
	{ 0x303, u"ANOano", u"ÃÑÕãñõ" },
	{ 0x304, u"AaEeIiOoUu", u"ĀāĒēĪīŌōŪū" },
	{ 0x306, u"AaGgUuУИиу", u"ĂăĞğŬŭЎЙйў" },
	{ 0x307, u"CcEeGgIZz", u"ĊċĖėĠġİŻż" },
	{ 0x308, u"AEIOUaeiouyYΙΥιυЕІеі", u"ÄËÏÖÜäëïöüÿŸΪΫϊϋЁЇёї" },
	{ 0x30a, u"AaUu", u"ÅåŮů" },
	{ 0x30b, u"OoUu", u"ŐőŰű" },
	{ 0x30c, u"CcDdEeLlNnRrSsTtZz", u"ČčĎďĚěĽľŇňŘřŠšŤťŽž" },
	{ 0x31b, u"OoUu", u"ƠơƯư" },
	{ 0x327, u"CcGgKkLlNnRrSsTt", u"ÇçĢģĶķĻļŅņŖŗŞşŢţ" },
	{ 0x328, u"AaEeIiUu", u"ĄąĘęĮįŲų" },
};

uint32_t
codepage_compose(uint32_t letter, uint32_t accent)
{
	if (accent < accents[0].accent)
		return 0;
	for (size_t i = 0; i < NITEMS(accents); i++) {
		if (accents[i].accent != accent)
			continue;
		for (size_t n = 0; accents[i].plain[n] != 0; n++)
			if (accents[i].plain[n] == letter)
				return accents[i].accented[n];
	}
	return 0;
}
