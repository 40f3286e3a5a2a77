/* The MVS systems that people download, as they are shipped. */
#ifndef HASPCTL_STOCK_H
#define HASPCTL_STOCK_H

/* A list of these ends with NULL classes. */
struct unit_classes {
	unsigned address; /* of a line or a printer */
	const char *classes;
};

struct stock {
	const char *name, *title;
	const char *mark;    /* in the name or the text of its configuration */
	const char *folder;  /* what it unpacks as */
	const char *parm;    /* the script that sets its symbols, or NULL */
	const char *devices; /* those of its configuration that concern us */
	const char *user;

	/* JES2's side.  The lines that are listed are defined and started. */
	const struct unit_classes *lines, *printers;
	const char *held, *discarded;
	const char *caveat; /* on a hercules line, or NULL */
};

/* Any usual spelling will do.  These give NULL for any other system. */
const struct stock *stock_named(const char *);
const struct stock *stock_of(const char *path, const char *text);

/* The output classes that come by a unit, or NULL if it is not listed. */
const char *stock_classes(const struct unit_classes *, unsigned address);

#endif
