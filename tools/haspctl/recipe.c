/* The host's side of a line: Hercules' device and JES2's parameters. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <hasp/alloc.h>

#include "recipe.h"

#define TCP "tcp://"
#define USUAL_UNIT 0x602 /* the first BSC line of MVS/CE */

/* The lines that TK4- and TK5 come with. */
#define TURNKEY_PORT 37801
#define TURNKEY_UNIT 0x670
#define TURNKEY_LINES 4

/* JES2 takes these two spellings, and no leading zero. */
static bool
is_named(const char *name, unsigned remote)
{
	char full[32], brief[32];

	snprintf(full, sizeof(full), "REMOTE%u", remote);
	snprintf(brief, sizeof(brief), "RMT%u", remote);
	return strcasecmp(name, full) == 0 || strcasecmp(name, brief) == 0;
}

struct recipe
recipe_for(const struct line *line, unsigned remote)
{
	static const char *const kinds[] = {
		[LINK_MULTILEAVING] = "S/360,MULTI,CONSOLE,TRANSP",
		[LINK_2770] = "2770,TRANSP,BUFEX",
		[LINK_2780] = "2780,TRANSP,MRF",
		[LINK_3780] = "3780,TRANSP,COMP",
	};
	static const char *const dialects[] = { "jes2", "hasp2", "plain" };
	const char *digits = line->remote + strcspn(line->remote, "123456789");
	struct recipe recipe = { .remote = remote };

	for (size_t i = 0; i < NITEMS(dialects); i++)
		recipe.applies |=
		    !line->hercules && strcmp(line->dialect, dialects[i]) == 0;
	if (recipe.remote == 0)
		recipe.remote = (unsigned)strtoul(digits, NULL, 10);
	if (recipe.remote == 0)
		recipe.remote = 1;
	snprintf(recipe.definition, sizeof(recipe.definition),
	    "RMT%u %s,NUMRD=%u,NUMPR=1,NUMPU=1", recipe.remote,
	    kinds[line->protocol],
	    line->protocol == LINK_MULTILEAVING ? line->readers : 1);
	return recipe;
}

static bool
is_loopback(const char *address)
{
	return strncmp(address, "127.", strlen("127.")) == 0 ||
	    strncmp(address, "localhost:", strlen("localhost:")) == 0;
}

/* Returns the line's unit address. */
static unsigned
print_hercules(const char *address)
{
	const char *port = strrchr(address, ':') + 1;
	unsigned long turnkey = strtoul(port, NULL, 10) - TURNKEY_PORT;
	unsigned unit = turnkey < TURNKEY_LINES ?
	    TURNKEY_UNIT + (unsigned)turnkey :
	    USUAL_UNIT;

	if (unit != USUAL_UNIT)
		puts(
		    "\nTK4- and TK5 have this line ready as they are shipped: change nothing\n"
		    "there.  `haspctl setup tk5` writes their output classes too.  What\n"
		    "follows is for other systems.");
	printf(
	    "\nIn Hercules' configuration:\n\n"
	    "    %04X 2703 dial=in %slport=%s\n\n"
	    "MVS must have been generated with a BSC line at %X%s; if its\n"
	    "line is elsewhere, change the address here and in UNIT= below.\n",
	    unit, is_loopback(address) ? "lhost=127.0.0.1 " : "", port, unit,
	    unit == USUAL_UNIT ? ", as MVS/CE was" : "");
	if (address[0] == '[')
		puts(
		    "Hercules listens on IPv4 only, so this address needs a relay.");
	else if (!is_loopback(address))
		puts(
		    "The device listens on every interface, and the line is not encrypted;\n"
		    "lhost=ADDRESS narrows it.");
	return unit;
}

void
recipe_print(const struct line *line, unsigned unit)
{
	const char *device = line->devices.word[0];
	const struct recipe recipe = recipe_for(line, 0);

	if (unit == 0)
		unit = strncmp(device, TCP, strlen(TCP)) == 0 ?
		    print_hercules(device + strlen(TCP)) :
		    USUAL_UNIT;
	printf(
	    "\nIn JES2's parameters, unless it has a line and a remote already ($DU,LNES\n"
	    "and $DU,RMTS show them), followed by a warm start:\n\n"
	    "    LINE1 UNIT=%X,TRANSP\n"
	    "    %s\n"
	    "    R%u.PR1 PRWIDTH=132\n"
	    "    R%u.PU1 START\n",
	    unit, recipe.definition, recipe.remote, recipe.remote);
	printf(
	    "\nOnly if its counts are lower than these, as on MVS/CE, raise them.  Beware:\n"
	    "a change to &NUMRJE needs a cold start, which empties JES2's spool.\n"
	    "`haspctl setup FOLDER --protocol hercules` needs no change at the host.\n\n"
	    "    &NUMLNES=1\n"
	    "    &NUMRJE=%u\n"
	    "\nAt the MVS console, to start the line:\n\n"
	    "    $SLNE1\n",
	    recipe.remote);
	if (!is_named(line->remote, recipe.remote))
		printf(
		    "\nJES2 will refuse the remote %s; it knows this one as REMOTE%u.\n",
		    line->remote, recipe.remote);
}
