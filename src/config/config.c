/* Looking things up in a configuration, and letting go of it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>
#include <hasp/codepage.h>

#include "keys.h"

/* The longest that is known to pass Hercules' 2703, with its framing. */
#define RING_SAFE_BLOCK 3900

const struct line *
config_line(const struct config *config, const char *name, struct error *error)
{
	char names[256] = "";

	for (size_t i = 0; i < config->nlines; i++) {
		if (name == NULL || strcmp(config->lines[i].name, name) == 0)
			return &config->lines[i];
		strlcat(names, i > 0 ? ", " : "", sizeof(names));
		strlcat(names, config->lines[i].name, sizeof(names));
	}
	errno = ENOENT;
	error_set(error, "there is no line \"%.60s\"; %s has %s",
	    name != NULL ? name : "", config->path, names);
	return NULL;
}

struct stream_config
config_stream(const struct line *line, uint8_t stream)
{
	static char unset[] = "";
	struct stream_config plain = { .stream = stream,
		.folder = unset,
		.command = unset,
		.format = unset,
		.device = unset,
		.codepage = line->codepage,
		.translate =
		    line->translate || STREAM_KIND(stream) == STREAM_READER,
		.transparent = line->transparent };

	for (size_t i = 0; i < line->nstreams; i++)
		if (line->streams[i].stream == stream)
			return line->streams[i];
	if (STREAM_KIND(stream) == STREAM_PRINTER)
		plain.format = line->print;
	else if (STREAM_KIND(stream) == STREAM_PUNCH)
		plain.format = line->punch;
	return plain;
}

const struct form *
config_form(const struct line *line, const char *name)
{
	for (size_t i = 0; i < line->nforms; i++)
		if (strcasecmp(line->forms[i].name, name) == 0)
			return &line->forms[i];
	return NULL;
}

const char *
config_protocol_name(const struct line *line)
{
	return line->hercules ? "hercules" : link_protocol_name(line->protocol);
}

struct link_options
config_link_options(const struct line *line)
{
	return (struct link_options){ .protocol = line->protocol,
		.role = line->answer ? LINK_HOST : LINK_STATION,
		.wire = line->framing == FRAMING_WIRE,
		.transparent = line->transparent,
		.compress = line->compress,
		.block_size = line->block_size,
		.block_limit = line->max_block,
		.record_limit = line->max_record,
		.give_up_ms = line->timeout * 1000 };
}

void
config_signon(const struct line *line, uint8_t card[CARD_COLUMNS])
{
	const struct {
		const char *text;
		size_t at;
	} fields[] = {
		{ "/*SIGNON", 0 },
		{ line->remote, SIGNON_REMOTE },
		{ line->line_password, SIGNON_LINE_PASSWORD },
		{ line->remote_password, SIGNON_REMOTE_PASSWORD },
	};
	struct error unsaid;
	const struct codepage *page = codepage_open(line->codepage, &unsaid);

	memset(card, EBCDIC_BLANK, CARD_COLUMNS);
	if (page == NULL)
		return;
	for (size_t i = 0; i < NITEMS(fields); i++)
		codepage_from_utf8(page, fields[i].text, card + fields[i].at,
		    CARD_COLUMNS - fields[i].at, &unsaid);
	codepage_upper(page, card, CARD_COLUMNS);
}

struct device_options
config_device_options(const struct line *line, size_t index)
{
	const char *name = line->devices.word[index];

	return (struct device_options){ .name = name,
		.wire = line->framing == FRAMING_DEVICE ?
		    device_is_wire(name) :
		    line->framing == FRAMING_WIRE,
		.speed = line->speed,
		.internal_clock = line->internal_clock,
		.half_duplex = line->half_duplex,
		.phone = line->phone,
		.v25bis = line->dialer == DIALER_V25BIS,
		.protocol = link_protocol_name(line->protocol),
		.remote = line->remote,
		.codepage = line->codepage };
}

/* A port and the practice host have no 2703 at their other end. */
static bool
may_reach_hercules(const struct line *line)
{
	if (line->hercules || line->framing == FRAMING_WIRE)
		return false;
	for (size_t i = 0; i < line->devices.count; i++)
		if (*line->devices.word[i] != '/' &&
		    strcmp(line->devices.word[i], "builtin") != 0)
			return true;
	return false;
}

const char *
config_hazard(const struct line *line)
{
	if (line->block_size <= RING_SAFE_BLOCK || !may_reach_hercules(line))
		return NULL;
	return "block-size is near or past the 4,096 bytes of Hercules' ring, which corrupts a longer frame in silence; "
	       "if the host is under Hercules, keep it to 3900, or 2000 for binary cards";
}

static void
clear_line(struct line *line)
{
	for (size_t i = 0; i < line->nforms; i++)
		free(line->forms[i].name);
	for (size_t i = 0; i < line->nstreams; i++)
		keys_free(stream_keys, &line->streams[i]);
	for (size_t i = 0; i < line->npatterns; i++) {
		free(line->patterns[i].name);
		keys_free(pattern_keys, &line->patterns[i]);
	}
	free(line->forms);
	free(line->streams);
	free(line->patterns);
	free(line->patterns_at);
	free(line->name);
	keys_free(line_keys, line);
}

void
config_line_free(struct line *line)
{
	if (line != NULL)
		clear_line(line);
	free(line);
}

void
config_free(struct config *config)
{
	if (config == NULL)
		return;
	for (size_t i = 0; i < config->nlines; i++)
		clear_line(&config->lines[i]);
	keys_free(config_keys, config);
	free(config->lines);
	free(config->path);
	free(config);
}
