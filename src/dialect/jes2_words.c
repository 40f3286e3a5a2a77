/* JES2's words, and those of HASP II that can mean nothing else. */
#include "kind.h"

/* HASP II puts dots between the fields, and the room may be blank. */
#define BANNER(word)                                                           \
	"****{class} " word " {job} {name} {programmer} ROOM {room} {time} "   \
	"{word} {count} {word} {count} {device} {any}|"                        \
	"****{class} " word " {job} {name} {programmer} ROOM {room} {any}|"    \
	"****{class} " word " {job} {name} {programmer} ROOM {any}|"           \
	"HASP-II*{class}*{any}." word " {job}.{any}.ROOM.{name}.{any}|"        \
	"HASP-II*{class}*{any}." word " {job}.{any}.ROOM {word}.{name}.{any}|" \
	"HASP-II{any}" word " {job}{any}"

const char *const jes2_words[PHRASES] = {

	[PHRASE_COLUMNS] =
	    "{time} {job} {text}|{time} {text}|{job} {text}|"
	    "${time} {job} {text}|$ {time} {job} {text}|"
	    "$*{time} {job} {text}|${time} {text}|$ {time} {text}|"
	    "$*{time} {text}",
	[PHRASE_CONSOLE] =
	    "{time} {job} $HASP{any}|{time} $HASP{any}|{job} $HASP{any}|"
	    "$HASP{any}|${time} {any}|$ {time} {any}|$*{time} {any}",
	[PHRASE_ACKNOWLEDGED] = "$HASP100 {name} ON {device} {programmer}|"
				"ON {device} -- {name} {programmer}",
	[PHRASE_SKIPPING] = "$HASP125 {device} SKIPPING FOR JOB CARD|"
			    "{device} SKIPPING FOR JOB CARD",
	[PHRASE_FORMS] =
	    "$HASP190 {name} SETUP -- {device} -- F = {form} {any}|"
	    "$HASP190 {job} {name} SETUP -- {device} -- F = {form} {any}|"
	    "LOAD '{form}' FORMS IN {device}|"
	    "{name} SETUP -- {device} -- F = {form} {any}",
	[PHRASE_TAGGED] = "$HASP104 {name} HASP {count} {tag}",
	[PHRASE_RUNS] = "$HASP373 {name} STARTED {any}",
	[PHRASE_HAS_RUN] = "$HASP395 {name} ENDED {any}",
	[PHRASE_PRINTS] = "$HASP150 {name} ON {device} {count} {any}",
	[PHRASE_PURGED] =
	    "$HASP250 {name} IS PURGED|$HASP250 {name} PURGED {any}",
	[PHRASE_PAUSED] = "$HASP175 {device} PAUSED",
	[PHRASE_COLD_START] = "$HASP493 {any}COLD{any}",
	[PHRASE_WARM_START] = "$HASP493 {any}",
	[PHRASE_DROPPED] =
	    "$HASP409 {job} {any}WAS ON {any}|$HASP409 {any}WAS ON {any}",
	[PHRASE_MARKER] =
	    "$HASP000 $UX{tag} INVALID {any}|$UX{tag} INVALID {any}",
	[PHRASE_OPERATOR] = "$HASP000 {word} {count},'{text}'|"
			    "$HASP000 {word} {count},'{text}|$HASP001 {text}",
	[PHRASE_NOT_FOUND] =
	    "$HASP000 JOB(S) NOT FOUND|$HASP000 {name} JOB NOT FOUND|"
	    "JOB(S) NOT FOUND|JOB NOT FOUND|{name} JOB NOT FOUND",
	[PHRASE_REPLY] = "$HASP000 {text}",
	[PHRASE_UNNUMBERED] = "${time} {any}|$ {time} {any}|$*{time} {any}",

	[PHRASE_READING] = "{name} ON {word}.RD{any}|{name} ON READER{any}|"
			   "{name} ON INTRDR {any}",
	[PHRASE_AWAITING_EXECUTION] = "{name} AWAITING EXEC{any}",
	[PHRASE_EXECUTING] = "{name} EXECUTING {any}",
	[PHRASE_AWAITING_OUTPUT] = "{name} AWAITING OUTPUT {any}",
	[PHRASE_OUTPUT_QUEUED] =
	    "{name} PRT {device} PUN {any}|{name} PRT {any} PUN {any}|"
	    "{name} AWAITING PRINT {any}|{name} AWAITING PUNCH {any}",
	[PHRASE_ON_DEVICE] = "{name} ON {device} {any}",
	[PHRASE_AWAITING_PURGE] = "{name} AWAITING PURGE {any}",
	[PHRASE_HELD] = "{any} PRIO {any} HOLD {any}",
	[PHRASE_GATED] = "{any} PRIO {any} IND",
	[PHRASE_HELD_SETS] =
	    "{name} NO HELD DATA SETS|{name} HELD {class}={any}",
	[PHRASE_READY_SETS] =
	    "{name} NO READY DATA SETS|{name} READY {class}={any}",
	[PHRASE_CLASSES] = "{any} Q={word}",

	[PHRASE_START] = BANNER("START"),
	[PHRASE_CONT] = BANNER("CONT"),
	[PHRASE_END] = BANNER("END"),
	[PHRASE_BACKSPACED] = "$HASP170 {device} BACKSPACED",
	[PHRASE_FORWARD_SPACED] = "$HASP170 {device} FWD-SPACED",
	[PHRASE_UNREADABLE] = "$HASP185 {device} TERMINATED",
	[PHRASE_INTERRUPTED] = "$HASP170 {device} INTERRUPTED",
	[PHRASE_RESTARTED] = "$HASP170 {device} RESTARTED",
	[PHRASE_CANCELLED] = "$HASP170 {device} DELETED",

	[PHRASE_LOG] = "J E S 2 J O B L O G{any}|"
		       "H A S P S Y S T E M L O G|H A S P J O B L O G",
	[PHRASE_STARTED] = "$HASP373 {name} STARTED {any}|"
			   "-- {name} -- BEGINNING EXEC{any}",
	[PHRASE_REQUEUED] = "$HASP398 {name} QUEUED FOR RE-EXECUTION",
	[PHRASE_ENDED] = "$HASP395 {name} ENDED|END EXECUTION{any}",
	[PHRASE_FINAL_CODE] = "$HASP395 {name} ENDED - RC={count}",
	[PHRASE_LOST] =
	    "IEF402I {name} FAILED {any} ABEND S{system} {any}|"
	    "IEF402I {name} FAILED {any}|$HASP310 {name} TERMINATED {any}",
	[PHRASE_STATISTICS] = "------ JES2 JOB STATISTICS ------|"
			      "HASP-II JOB STATISTICS {any}",
	[PHRASE_PUNCHED] = "{count} SYSOUT PUNCH RECORDS|"
			   "{any} {count} CARDS PUNCHED {any}",
	[PHRASE_JOB_CARD] =
	    "{count} //{name} JOB {text} {job}|//{name} JOB {text} {job}|"
	    "{count} //{name} JOB {text}{job}|//{name} JOB {text}{job}|"
	    "{count} //{name} JOB {text}|//{name} JOB {text}",
	[PHRASE_STATEMENT] =
	    "{count} //{any}|{count} XX{any}|{count} X/{any}|{count} ++{any}|"
	    "{count} +/{any}|//{any}|/*{any}|XX{any}|X/{any}|++{any}|+/{any}|"
	    "***{any}|IEFC653I {any}",
	[PHRASE_STEP_CARD] =
	    "{count} {word} EXEC PGM={any}|"
	    "//{word} EXEC PGM={any}|// EXEC PGM={any}|XX{word} EXEC PGM={any}",
	[PHRASE_TAG_CARD] = "***JOBPARM ROOM={room}{any} HASP {tag}|"
			    "/*JOBPARM ROOM={room}{any} HASP {tag}",
	[PHRASE_JOB_OPTIONS] = "***JOBPARM {word} {any}|/*JOBPARM {word} {any}",
	[PHRASE_CAUSE] = "*****{any} {any} {any}*****",
	[PHRASE_DELETED] =
	    "{any}JOB DELETED BY {word} OR CANCELLED BY OPERATOR {any}",
	[PHRASE_MESSAGES] = "STMT NO. MESSAGE|IEF{any}|{count} IEF{any}",
	[PHRASE_ALLOCATED] = "IEF236I {any}",
	[PHRASE_STEP_CODE] =
	    "IEF142I {name} {step} - STEP WAS EXECUTED - COND CODE {count}|"
	    "IEF142I - STEP WAS EXECUTED - COND CODE {count}",
	[PHRASE_STEP_ABEND] =
	    "IEF450I {name} {step} - ABEND S{system} U{count}{any}|"
	    "IEF450I {name} {step} - ABEND=S{system} U{count}{any}|"
	    "IEF450I {name} {step} - ABEND S{system} {any}|"
	    "IEF450I {name} {step} - ABEND U{count}{any}|"
	    "$HASP395 {name} ENDED - ABEND=S{system} {any}|"
	    "$HASP395 {name} ENDED - ABEND=U{count} {any}|"
	    "IEF472I {name} {step} - COMPLETION CODE - SYSTEM={system} "
	    "USER={count}{any}|"
	    "COMPLETION CODE - SYSTEM={system} USER={count}",
	[PHRASE_STEP_NOT_RUN] =
	    "IEF272I {name} {step} - STEP WAS NOT EXECUTED{any}|"
	    "IEF272I - STEP WAS NOT EXECUTED{any}",
	[PHRASE_STEP_EXCUSED] = "IEF202I {any}|IEF206I {any}",
	[PHRASE_REST_EXCUSED] = "IEF201I {any}",
	[PHRASE_JOB_CODE] =
	    "IEF451I {name} {step} - ENDED BY CC {count}{any}|"
	    "IEF451I {name} {step} ENDED BY CC {count}{any}|"
	    "IEF142I {name} {step} - STEP WAS EXECUTED - COND CODE {count}",
	[PHRASE_STEP_TIMES] = "IEF373I STEP /{step}/{any}|IEF373I {any}",
	[PHRASE_JOB_TIMES] = "IEF376I {any}|IEF033I {any}",
	[PHRASE_JCL_ERROR] =
	    "IEF452I {any}|IEFC452I {any}|IEF453I {any}|"
	    "$HASP395 {name} ENDED - JCL ERROR|"
	    "IEF210I {any}|IEF212I {any}|IEF253I {any}|IEF257I {any}",
	[PHRASE_BAD_STATEMENT] = "{count} IEF{any}",
	[PHRASE_REFUSED] = "IEF722I {any}",
	[PHRASE_JOB_CANCELLED] = "IEF251I {name} {any}",
	[PHRASE_JOB_FAILED] =
	    "IEF{word} {name} {any}JOB FAILED{any}|"
	    "IEF{word} {name} {any}JOB CANCELLED{any}|IEF{word} {name} {any}JOB NOT RUN{any}",
	[PHRASE_ROUTINE] =
	    "IEF142I {any}|IEF236I {any}|IEF237I {any}|IEF285I {any}|"
	    "IEF37{any}|IEF403I {any}|IEF404I {any}|IEF653I {any}|"
	    "IEFC653I {any}|IEFC001I {any}|IEFC002I {any}|IEFA111I {any}|IEF032I {any}|IGD10{any}|"
	    "IRR010I {any}|ICH70001I {any}|$HASP104 {any}|$HASP373 {any}|"
	    "$HASP395 {any}|$HASP396 {any}|STMT NO. MESSAGE|-",
};
