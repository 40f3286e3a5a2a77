#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include <hasp/alloc.h>

#include "stock.h"

/* The fourth remote's statements are misnamed, so it has JES2's defaults. */
static const struct unit_classes turnkey_lines[] = { { 0x670, "AX" },
	{ 0x671, "AX" }, { 0x672, "AX" }, { 0x673, "AJ" }, { 0, NULL } };
static const struct unit_classes turnkey_printers[] = { { 0x00e, "A" },
	{ 0x00f, "Z" }, { 0x002, "X" }, { 0, NULL } };
static const struct unit_classes no_lines[] = { { 0, NULL } };
static const struct unit_classes ce_printers[] = { { 0x00e, "A" },
	{ 0x00f, "M" }, { 0, NULL } };

/* TK5 descends from TK4-, whose JES2 parameters are taken for both. */
#define TURNKEY                                                                \
	.devices = "0670 2703 lport=37801\n"                                   \
		   "0671 2703 lport=37802\n"                                   \
		   "0672 2703 lport=37803\n"                                   \
		   "0673 2703 lport=37804\n"                                   \
		   "000C 3505 3505 sockdev eof\n"                              \
		   "000D 3525 pch/pch00d.txt ascii\n"                          \
		   "000E 1403 prt/prt00e.txt\n"                                \
		   "000F 1403 prt/prt00f.txt\n"                                \
		   "0002 3211 prt/prt002.txt\n"                                \
		   "030E 1403 log/hardcopy.log\n",                             \
	.user = "HERC01", .lines = turnkey_lines,                              \
	.printers = turnkey_printers, .held = "CDEFHIJKMNOPQRSTUVWXY12345679", \
	.discarded = "08",                                                     \
	.caveat = "Its punch stops after each job, and is ASCII, which "       \
		  "ruins an object deck."

static const struct stock stocks[] = {
	{ .name = "tk4",
	    .title = "TK4-",
	    .mark = "tk4-.cnf",
	    .folder = "tk4-",
	    .parm = "local_conf/tk4-.parm",
	    TURNKEY },
	{ .name = "tk5",
	    .title = "TK5",
	    .mark = "tk5.cnf",
	    .folder = "mvs-tk5",
	    .parm = "local_conf/tk5.parm",
	    TURNKEY },
	{ .name = "mvsce",
	    .title = "MVS/CE",
	    .mark = "MVS/CE",
	    .folder = "MVSCE",
	    .devices = "CODEPAGE 819/1047\n"
		       "000C 3505 3505 sockdev eof\n"
		       "001A 3505 3506 sockdev eof ebcdic\n"
		       "000D 3525 punchcards/pch00d.txt\n"
		       "000E 1403 printers/prt00e.txt\n"
		       "000F 3211 printers/prt00f.txt\n"
		       "0015 1403 mvslog.txt\n",
	    .user = "IBMUSER",
	    .lines = no_lines,
	    .printers = ce_printers,
	    .held = "XY",
	    .discarded = "Z" },
};

/* "TK4-" and "mvs/ce" are names, but "./tk5" and "tk5/" are folders. */
static bool
spells(const char *word, const char *name)
{
	for (; *word != '\0'; word++)
		if (tolower((unsigned char)*word) == *name)
			name++;
		else if (*word != '-' && (*word != '/' || *name != 'c'))
			return false;
	return *name == '\0';
}

const struct stock *
stock_named(const char *word)
{
	for (size_t i = 0; i < NITEMS(stocks); i++)
		if (spells(word, stocks[i].name))
			return &stocks[i];
	return NULL;
}

const struct stock *
stock_of(const char *path, const char *text)
{
	const char *const places[] = { strrchr(path, '/'), text };

	for (size_t j = 0; j < NITEMS(places); j++)
		for (size_t i = 0; i < NITEMS(stocks); i++)
			if (strstr(places[j], stocks[i].mark) != NULL)
				return &stocks[i];
	return NULL;
}

const char *
stock_classes(const struct unit_classes *list, unsigned address)
{
	while (list->classes != NULL && list->address != address)
		list++;
	return list->classes;
}
