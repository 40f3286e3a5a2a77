#include <string.h>

#include <hasp/alloc.h>

#include "stock.h"

const struct stock stock_plain = {
	.printers = { { "prt00e.txt" }, 1 },
	.punches = { { "pch00d.txt" }, 1 },
};

static void
be_tk4(void)
{
	options.dedicated = options.auto_forms = options.no_account_room = true;
	options.print_classes = "XA";
	options.punch_classes = "B";
	options.held_classes = "CDEFHIJKMNOPQRSTUVWXY12345679";
	options.discarded_classes = "08";
	options.class_limit = 5;
	options.print_width = 151;
	options.separator_lines = 33;
	options.page_lines = 0;
	options.standard_forms = "0001";
	options.console_log = "log/hardcopy.log";
}

static void
be_mvsce(void)
{
	options.hercules = options.no_account_room = true;
	options.hercules_codepage = "819/1047";
	options.punch_classes = "B";
	options.held_classes = "XY";
	options.discarded_classes = "Z";
	options.class_limit = 3;
	options.separator_lines = 30;
	options.standard_forms = "STD1";
	options.console_log = "mvslog.txt";
}

static const struct stock stocks[] = {
	{ "tk4-", be_tk4,
	    { { "prt/prt00e.txt,class=A", "prt/prt00f.txt,class=Z",
		  "prt/prt002.txt,class=X" },
		3 },
	    { { "pch/pch00d.txt,nosep,pause" }, 1 } },
	{ "mvsce", be_mvsce,
	    { { "printers/prt00e.txt,class=A", "printers/prt00f.txt,class=M" },
		2 },
	    { { "punchcards/pch00d.txt,ebcdic" }, 1 } },
};

const struct stock *
stock_find(const char *name)
{
	for (size_t i = 0; i < NITEMS(stocks); i++)
		if (strcmp(name, stocks[i].name) == 0)
			return &stocks[i];
	return NULL;
}
