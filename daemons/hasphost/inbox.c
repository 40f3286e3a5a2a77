#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include <hasp/io.h>
#include <hasp/sys.h>

#include "command.h"
#include "inbox.h"
#include "options.h"
#include "units.h"

#define MESSAGES_FILE "messages"
#define FILE_NAME_SIZE 48

static int inbox = -1;

void
inbox_open(const char *path)
{
	if (directory_make(path, 0777) == -1 ||
	    (inbox = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) == -1)
		err(1, "cannot open %s", path);
}

static FILE *
open_file(const char *name, int flags)
{
	int fd = openat(inbox, name,
	    O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC | flags, 0666);
	FILE *file = fd == -1 ? NULL : fdopen(fd, "a");

	if (file == NULL)
		err(1, "cannot write %s/%s", options.inbox, name);
	return file;
}

static void
close_file(FILE *file, const char *name)
{
	if (fflush(file) == EOF || ferror(file) || sys_sync(fileno(file)) == -1)
		err(1, "cannot write %s/%s", options.inbox, name);
	fclose(file);
}

static void
write_text(FILE *file, const uint8_t *data, size_t length)
{
	char text[CODEPAGE_UTF8_SIZE(TEXT_COLUMNS)];

	codepage_to_utf8(text_page, data, record_trim(data, length), text);
	fprintf(file, "%s\n", text);
}

static void
write_card(FILE *file, const struct record *card)
{
	fwrite(card->data, 1, card->length, file);
	for (size_t i = card->length; i < record_card_size(card); i++)
		putc(EBCDIC_BLANK, file);
}

static bool
is_text(struct volume *deck)
{
	struct record card;

	for (off_t at = RECFILE_START; volume_read(deck, &at, &card);) {
		if (card.control & CONTROL_COLUMN_BINARY)
			return false;
		for (size_t i = 0; i < card.length; i++)
			if (text_page->printable[card.data[i]] !=
				text_page->unicode[card.data[i]] ||
			    text_page->unicode[card.data[i]] ==
				CODEPAGE_UNMAPPED)
				return false;
	}
	return true;
}

/* The sender has no say in the name, and no file is replaced. */
static void
publish(const char *temporary, const char *suffix)
{
	static unsigned serial;
	char name[FILE_NAME_SIZE];
	int linked;

	do {
		snprintf(name, sizeof(name), "deck-%u.%s", ++serial, suffix);
		linked = linkat(inbox, temporary, inbox, name, 0);
	} while (linked == -1 && errno == EEXIST);
	if (linked == -1 || unlinkat(inbox, temporary, 0) == -1 ||
	    sys_sync(inbox) == -1)
		err(1, "cannot write %s/%s", options.inbox, name);
	console_say(TO_BOTH, NULL, 0, "DECK FILED AS %s", name);
}

static const char *
deck_name(const struct reader *rd, char name[STORE_NAME_SIZE])
{
	return store_name(name, STREAM_UNIT(rd->stream), "deck");
}

enum card_result
inbox_card(struct reader *rd, const struct record *card)
{
	char text[STATEMENT_COLUMNS + 1], name[STORE_NAME_SIZE];

	/* Ahead of a deck come a terminal's commands, and the sign-off. */
	if (rd->deck.file == NULL) {
		text_from_ebcdic(
		    text, STATEMENT_COLUMNS, card->data, card->length);
		if (text_starts(text, "/*SIGNOFF "))
			return CARD_SIGNOFF;
		if (text_starts(text, "/*$")) {
			inbox_message(text_trim(text + 2));
			return CARD_TAKEN;
		}
		volume_create(&rd->deck, deck_name(rd, name));
	}
	volume_add(&rd->deck, card->control, card->data, card->length);
	return CARD_TAKEN;
}

void
inbox_cut(struct reader *rd)
{
	char name[STORE_NAME_SIZE];

	if (inbox == -1 || rd->deck.file == NULL)
		return;
	volume_close(&rd->deck);
	unlinkat(store_folder, deck_name(rd, name), 0);
}

void
inbox_end(struct reader *rd)
{
	const char *const temporary = ".arriving";
	struct record card;
	FILE *file;
	bool text;

	if (inbox == -1 || rd->deck.file == NULL)
		return;
	text = is_text(&rd->deck);
	unlinkat(inbox, temporary, 0);
	file = open_file(temporary, O_EXCL);
	for (off_t at = RECFILE_START; volume_read(&rd->deck, &at, &card);) {
		if (text)
			write_text(file, card.data, card.length);
		else
			write_card(file, &card);
	}
	close_file(file, temporary);
	publish(temporary, text ? "txt" : "ebcdic");
	inbox_cut(rd);
}

void
inbox_message(const char *text)
{
	uint8_t data[TEXT_COLUMNS];
	FILE *file;

	/* A station's own enquiries are answered, and are no messages. */
	if (text_starts(text, "$U") ||
	    (text_starts(text, "$D") && !text_starts(text, "$DM"))) {
		command_run(text, TO_REMOTE);
		return;
	}
	file = open_file(MESSAGES_FILE, O_APPEND);
	write_text(file, data, text_to_ebcdic(data, text));
	close_file(file, MESSAGES_FILE);
	console_say(TO_CENTRAL, NULL, 0, "R%3u,%s", units.remote, text);
	console_say(TO_REMOTE, NULL, 0, "OK");
}
