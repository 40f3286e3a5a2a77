/*
 * The state of gather().  argument.c obeys arguments, sources.c opens and reads
 * what they name, line.c lays out a line of text, repair.c judges its
 * characters and card.c makes it a card.
 */
#ifndef GATHERING_H
#define GATHERING_H

#include <sys/types.h>

#include <hasp/gather.h>
#include <hasp/punchcode.h>

#include "fspec.h"
#include "keyword.h"
#include "text.h"

#define FLAG(letter) (UINT32_C(1) << ((letter) - 'a'))
#define FLAG_FOLD_ALL (UINT32_C(1) << 26) /* +f, as against no word of f */

#define CUT_LINES "-y cuts long lines, and warns of each"
#define IF_DATA "if this line is data, use --literal"

/* A column is a Unicode character, or a byte with one of these marks. */
#define CELL_CARD_BYTE (UINT32_C(1) << 30)
#define CELL_NOT_UTF8 (UINT32_C(1) << 29)

struct cells {
	size_t count;
	uint32_t cell[TEXT_LINE_MAX];
};

/* Of a column that the page has. */
static inline uint8_t
cell_byte(const struct codepage *page, uint32_t cell)
{
	return (uint8_t)((cell & CELL_CARD_BYTE) ? (int)(cell & 0xff) :
						   codepage_byte(page, cell));
}

/* What a source inherits, and what is undone when it ends. */
struct settings {
	uint32_t flags;
	unsigned keyword_floor;
	struct fspec default_spec;
	char encoding[40];
	const struct punchcode *punchcode;
	const char *folder; /* the current one, as the user chose it */
};

/* A source being read.  The command line is one too, at depth 1. */
struct level {
	struct level *outer;
	unsigned depth;
	const char *name;
	uint64_t line;
	bool trusted; /* typed by the user, here and now */
	bool literal, terminal, ended;
	const char *prompt;
	char *folder; /* a file's real folder */
	dev_t device;
	ino_t inode;

	struct settings now;
	struct fspec spec;
	bool seeks_spec;
	char *from;	   /* the image format of the next source */
	char *script;	   /* the $ lines so far */
	int old_directory; /* or -1 */
	/* Those in `now`, if this level chose them. */
	struct punchcode *own_punchcode;
	char *own_folder;
};

/* Cards on their way to the queue, or with -q to nowhere. */
struct batch {
	struct gathering *gathering;
	struct deck deck;
	bool used;
	bool listed;		/* the card in hand is to be */
	uint64_t blanks;	/* held until it is known whether they matter */
	char *delimiter_source; /* where the last DLM was */
	uint64_t delimiter_line;
};

struct gathering {
	const struct gather_options *options;
	struct gather_result *result;
	struct level *level;
	bool stopped;
	uint64_t lines, sources, warnings, overlooked;
	bool has_source; /* one was named, whether or not it could be read */
	char *first_source;
	struct keywords keywords;
	bool has_environment;

	const struct line *line; /* NULL if there is no configuration */
	bool line_trusted;	 /* the user chose it, not a file */
	bool has_rules;
	struct deck_rules rules;
	struct batch real, dry;
	bool checking; /* -q came from the user, who wants the faults */

	int terminal;
	struct text *standard_input;
	struct cells typed, laid;
};

enum severity {
	WARNING,
	FAULT,	 /* -y makes it a warning */
	REFUSAL, /* nothing does */
	FATAL	 /* and nothing more is read */
};

/* What -y does about a kind of fault, and what the user can do. */
struct remedy {
	const char *change, *cure;
};

/* gather.c */
void gather_fault(struct gathering *, enum severity, size_t column,
    const char *, ...) PRINTF_LIKE(4, 5);
void gather_remedy(struct gathering *, const struct remedy *, size_t column,
    const char *, ...) PRINTF_LIKE(4, 5);
void gather_fault_at(struct gathering *, enum severity, struct gather_fault *);
/* A fault of no one line. */
void gather_fail(struct gathering *, enum severity, const char *);
void gather_show(int fd, const char *, ...) PRINTF_LIKE(2, 3);
bool gather_flag(const struct gathering *, char letter);
bool gather_is_literal(const struct gathering *);
bool gather_is_reading(const struct gathering *); /* the present source */
bool gather_implies_trust(const struct gathering *);
/* Raises a floor above the environment, unless that gives keywords. */
unsigned gather_keyword_floor(struct gathering *, unsigned);

bool gather_count_line(struct gathering *);
bool level_enter(struct gathering *, struct level *, const char *name);
void level_leave(struct gathering *);

/* argument.c */
void argument_obey(struct gathering *, const char *);
bool argument_wants_value(const char *); /* it is the --name of --name=value */

/* control_line.c */
void control_line_obey(struct gathering *, const char *, size_t);

/* command.c.  Adjacent lines make a script, which runs when it is ended. */
void gather_command(struct gathering *, const char *command);
void command_add_line(struct gathering *, const char *line);
void command_end_script(struct gathering *);

/* include.c */
bool include_is_trusted(const struct gathering *);
bool include_may_run(struct gathering *);
int include_open(
    struct gathering *, const char *path, char **real_path, struct error *);

/* sources.c */
void source_read_file(struct gathering *, const char *path);
void source_read_input(struct gathering *, const char *prompt);
void source_read_terminal(struct gathering *, const char *prompt);
/* Reads the source that has just been entered, in whatever form it has. */
void source_read(struct gathering *, int fd, const char *suffix_format);

/* tty.c.  With no terminal, the screen is the standard error. */
int tty_open(struct gathering *);
int tty_screen(struct gathering *);
char *tty_ask(struct gathering *, const char *name);
void tty_tell(struct gathering *, const char *text);

/* line.c */
void line_take(struct gathering *, const char *, size_t);

/*
 * repair.c: leaves only characters that can be sent, and tells of each change.
 * With no deck the text is only listed, and need not fit a code page.
 */
void repair_cells(struct gathering *, const struct deck *, struct cells *);

/* list.c */
void list_cells(struct gathering *, const struct cells *);
void list_card(struct gathering *, const struct record *);

/* card.c */
bool card_rules(struct gathering *);
const struct deck *card_deck(const struct gathering *); /* or NULL, so far */
void card_from_text(struct gathering *, struct cells *);
void card_from_image(struct gathering *, const struct record *);
void card_finish(struct gathering *);

#endif
