/* Every key that hasp.conf(5) describes. */
#include <string.h>

#include <hasp/codepage.h>
#include <hasp/device.h>
#include <hasp/format.h>
#include <hasp/hercules.h>
#include <hasp/operands.h>

#include "keys.h"

#define CHOICES(...)                     \
	.choices = (const char *const[]) \
	{                                \
		__VA_ARGS__, NULL        \
	}
#define TOP(name_, type_, member)         \
	.name = (name_), .type = (type_), \
	.offset = offsetof(struct config, member)
#define LINE(name_, type_, member)        \
	.name = (name_), .type = (type_), \
	.offset = offsetof(struct line, member)
#define DEVICE(name_, type_, member)      \
	.name = (name_), .type = (type_), \
	.offset = offsetof(struct stream_config, member)
#define FORM(name_, type_, member)        \
	.name = (name_), .type = (type_), \
	.offset = offsetof(struct form, member)
#define CHANNEL(n)                                                            \
	FORM("channel-" #n, KEY_CHANNEL, channels), .channel = (n), .min = 1, \
						    .max = FORM_MAX_LINES

static int
check_print(const char *format, struct error *error)
{
	return format_check(format, STREAM_PRINTER, NULL, error);
}

static int
check_punch(const char *format, struct error *error)
{
	return format_check(format, STREAM_PUNCH, NULL, error);
}

static int
check_hercules_page(const char *name, struct error *error)
{
	return hercules_page(name, error) != NULL ? 0 : -1;
}

static int
check_word(const char *text, struct error *error)
{
	if (strpbrk(text, " \t\n,") == NULL)
		return 0;
	return error_set(error, "it is one word, with no blank or comma");
}

/* clang-format off */
const struct key config_keys[] = {
	{ TOP("spool", KEY_PATH, spool), "" },
	{ TOP("account", KEY_TEXT, account), "", .check = check_word },
	{ TOP("operators", KEY_LIST, operators), .check = check_word },
	{ TOP("operator-mail", KEY_TEXT, operator_mail), "" },
	{ TOP("sendmail", KEY_PATH, sendmail), "/usr/sbin/sendmail" },
	{ TOP("syslog", KEY_FLAG, syslog), "false" },
	{ TOP("log-size", KEY_SIZE, log_size), "1M", .min = 1024 },
	{ TOP("resp-size", KEY_SIZE, resp_size), "256K", .min = 1024 },
	{ TOP("keep-days", KEY_NUMBER, keep_days), "0", .max = 36500 },
	{ TOP("keep-keys", KEY_NUMBER, keep_keys), "400",
	    .min = 1, .max = 36500 },
	{ TOP("program-wait", KEY_SECONDS, program_wait), "3m", .min = 1 },
	{ TOP("max-cards", KEY_SIZE, max_cards), "10000000", .min = 1 },
	{ TOP("max-include-depth", KEY_NUMBER, max_include_depth), "32",
	    .min = 1, .max = 200 },
	{ TOP("max-queued-jobs", KEY_NUMBER, max_queued_jobs), "100000",
	    .min = 1, .max = 100000000 },
	{ TOP("max-clients", KEY_NUMBER, max_clients), "512",
	    .min = 1, .max = 100000 },
	{ .name = NULL }
};

/* `classic` and `protocol` come first, as other defaults depend on them. */
const struct key line_keys[] = {
	{ LINE("classic", KEY_FLAG, classic), "false" },
	{ LINE("protocol", KEY_PROTOCOL, protocol), "multileaving",
	    CHOICES("multileaving", "2770", "2780", "3780", "hercules") },

	{ LINE("device", KEY_ITEM, devices),
	    .check = device_check, .secret = true },
	{ LINE("backup", KEY_LIST, devices),
	    .check = device_check, .secret = true },
	{ LINE("framing", KEY_ENUM, framing), "auto",
	    CHOICES("auto", "bare", "wire") },
	{ LINE("speed", KEY_NUMBER, speed), "0", .max = 10000000 },
	{ LINE("clock", KEY_FLAG, internal_clock), "external",
	    CHOICES("external", "internal") },
	{ LINE("half-duplex", KEY_FLAG, half_duplex), "false" },
	{ LINE("phone", KEY_TEXT, phone), "",
	    .check = device_check_phone, .secret = true },
	{ LINE("dialer", KEY_ENUM, dialer), "at", CHOICES("at", "v25bis") },
	{ LINE("idle-hangup", KEY_SECONDS, idle_hangup), "0" },

	{ LINE("remote", KEY_TEXT, remote), "REMOTE1", .max = 9,
	    .check = check_word },
	{ LINE("line-password", KEY_TEXT, line_password), "", .max = 8,
	    .secret = true },
	{ LINE("remote-password", KEY_TEXT, remote_password), "", .max = 8,
	    .secret = true },
	{ LINE("transparent", KEY_FLAG, transparent), "true" },
	{ LINE("compress", KEY_FLAG, compress), "false" },
	{ LINE("block-size", KEY_NUMBER, block_size), "0",
	    .min = 100, .max = 32768 },
	{ LINE("max-block", KEY_NUMBER, max_block), "0",
	    .min = 100, .max = 32768 },
	{ LINE("max-record", KEY_NUMBER, max_record), "0",
	    .min = CARD_COLUMNS, .max = RECORD_MAX },
	{ LINE("readers", KEY_NUMBER, readers), "1",
	    .min = 1, .max = STREAM_UNITS },
	{ LINE("timeout", KEY_SECONDS, timeout), "0" },
	{ LINE("wait-a-bit-timeout", KEY_SECONDS, wait_a_bit_timeout), "5m" },
	{ LINE("answer", KEY_FLAG, answer), "false" },
	{ LINE("inbox", KEY_PATH, inbox), "" },
	{ LINE("autostart", KEY_FLAG, autostart), "false" },

	{ LINE("gate", KEY_FLAG, gate), "false", .hercules = "true" },
	{ LINE("hercules-codepage", KEY_TEXT, hercules_codepage), "default",
	    .check = check_hercules_page },
	{ LINE("console-log", KEY_SOURCE, console_log), "", .secret = true },

	{ LINE("command-card", KEY_TEXT, command_card), "",
	    .max = CARD_COLUMNS },
	{ LINE("signoff-card", KEY_TEXT, signoff_card), "",
	    .max = CARD_COLUMNS },
	{ LINE("signon-cards", KEY_LIST, signon_cards), .max = CARD_COLUMNS,
	    .secret = true },

	{ LINE("tag", KEY_FLAG, tag), "false", .hercules = "true" },
	{ LINE("literal", KEY_FLAG, literal), "false" },
	{ LINE("job-operands", KEY_TEXT, job_operands), "",
	    .check = operands_check, .secret = true },
	{ LINE("printed-classes", KEY_CLASSES, printed_classes), "" },
	{ LINE("held-classes", KEY_CLASSES, held_classes), "" },
	{ LINE("discarded-classes", KEY_CLASSES, discarded_classes), "" },

	{ LINE("codepage", KEY_CODEPAGE, codepage), CODEPAGE_DEFAULT,
	    CODEPAGE_CLASSIC },
	{ LINE("translate", KEY_FLAG, translate), "true" },
	{ LINE("decks", KEY_ENUM, decks), "jcl", CHOICES("jcl", "vm", "any") },
	{ LINE("dialect", KEY_WORD, dialect), "jes2",
	    CHOICES("jes2", "hasp2", "nos", "rscs", "power", "plain") },
	{ LINE("console", KEY_FLAG, console), "true" },
	{ LINE("enquiry", KEY_SECONDS, enquiry), "10m" },

	{ LINE("sync", KEY_FLAG, sync_always), "page",
	    CHOICES("page", "always") },
	{ LINE("reserve", KEY_SIZE, reserve), "0" },
	{ LINE("max-output", KEY_SIZE, max_output), "0" },
	{ LINE("keep-separators", KEY_FLAG, keep_separators), "false" },
	{ LINE("keep-undeliverable", KEY_FLAG, keep_undeliverable), "true" },
	{ LINE("strip-lace", KEY_FLAG, strip_lace), "false" },
	{ LINE("print", KEY_TEXT, print), "text", "classic",
	    .check = check_print },
	{ LINE("punch", KEY_TEXT, punch), "pnch", .check = check_punch },
	{ LINE("form", KEY_TEXT, form), "" },
	{ .name = NULL }
};

/* The defaults are the line's. */
const struct key stream_keys[] = {
	{ DEVICE("folder", KEY_PATH, folder) },
	{ DEVICE("command", KEY_TEXT, command) },
	{ DEVICE("format", KEY_TEXT, format) },
	{ DEVICE("codepage", KEY_CODEPAGE, codepage) },
	{ DEVICE("disabled", KEY_FLAG, disabled) },
	{ DEVICE("translate", KEY_FLAG, translate) },
	{ DEVICE("transparent", KEY_FLAG, transparent) },
	{ DEVICE("device", KEY_SOURCE, device), .secret = true },
	{ DEVICE("ebcdic", KEY_FLAG, ebcdic) },
	{ .name = NULL }
};

/* The defaults are the standard form's. */
const struct key form_keys[] = {
	{ FORM("lines-per-inch", KEY_NUMBER, lines_per_inch),
	    CHOICES("6", "8"), .max = 8 },
	{ FORM("lines", KEY_NUMBER, lines), .min = 1, .max = FORM_MAX_LINES },
	{ FORM("width", KEY_NUMBER, width), .min = 1, .max = FORM_MAX_WIDTH },
	{ FORM("index", KEY_NUMBER, index), .min = 1, .max = FORM_MAX_INDEX },
	{ FORM("print-set", KEY_NUMBER, print_set),
	    CHOICES("0", "64", "96"), .max = 96 },
	{ FORM("green-bar", KEY_FLAG, green_bar) },
	{ CHANNEL(1) }, { CHANNEL(2) }, { CHANNEL(3) }, { CHANNEL(4) },
	{ CHANNEL(5) }, { CHANNEL(6) }, { CHANNEL(7) }, { CHANNEL(8) },
	{ CHANNEL(9) }, { CHANNEL(10) }, { CHANNEL(11) }, { CHANNEL(12) },
	{ .name = NULL }
};

const struct key pattern_keys[] = {
	{ .name = "text", .type = KEY_TEXT,
	    .offset = offsetof(struct pattern, text), "" },
	{ .name = NULL }
};
/* clang-format on */
