#!/usr/bin/env bash
# What hasphost makes of JCL, seen through a station.
# shellcheck source=tests/e2e/lib.bash
. "$(dirname "$0")/lib.bash"

begin() {
	start_host "$@"
	configure "tcp://127.0.0.1:$PORT"
	haspinit
}

# job STATUS CARD...: runs a job of these cards; its listing is in `out`.
job() {
	local status=$1
	shift
	printf '%s\n' '//T JOB (1,R42),TEST' "$@" >deck
	exits "$status" send --wait --timeout 50 deck
}

# jcl_error MESSAGE CARD...
jcl_error() {
	local message=$1
	shift
	job 5 "$@"
	has out "$message"
	has out 'IEF452I T +JOB NOT RUN - JCL ERROR'
}

test_examples() {
	local examples=$TOP/etc/examples
	begin
	exits 0 send --wait "$examples/hello.jcl"
	has out $'^\fHello, world\\.$'
	has out 'A PRACTICE HOST AND NOT MVS'
	exits 0 send --wait "$examples/report.jcl"
	has out $'\fSUMMARY'
	exits 0 send --wait --punch text "$examples/punch.jcl"
	has pnch-PUNCH-* '^THE SECOND CARD$'
	exits 4 send --wait "$examples/abend.jcl"
	has out 'IEF450I ABEND SECOND - ABEND S806'
	has out 'IEF272I ABEND THIRD - STEP WAS NOT EXECUTED'
	exits 0 send --wait "$examples/plot.jcl"
	has plot-PLOT-*.svg '<path'
}

test_everyday_jcl() {
	begin
	cat >deck <<-'E'
		//REAL     JOB (ACCT,'R 1'),'O''BRIEN',     WHO
		//             CLASS=A,MSGCLASS=X,MSGLEVEL=(1,1),REGION=4096K,
		//             NOTIFY=HERC01,TIME=(1,30),COND=(8,LT)
		/*JOBPARM LINECT=0
		//JOBLIB   DD DSN=MY.LOAD,DISP=SHR
		//         DD DSN=MY.OTHER.LOAD,DISP=SHR
		//DELETE   EXEC PGM=IEFBR14
		//OLD      DD DSN=MY.DATA,DISP=(MOD,DELETE),UNIT=SYSDA,
		//            SPACE=(TRK,(1,1)),VOL=SER=PUB000
		//MAKE     EXEC PGM=IEBGENER
		//SYSPRINT DD SYSOUT=*
		//SYSIN    DD DUMMY
		//SYSUT2   DD DSN=&&TEMP,DISP=(,PASS),DCB=(RECFM=FB,LRECL=80)
		//SYSUT1   DD DATA,DLM='@@'
		//INNER JOB
		/*
		@@
		//         DD *
		SECOND PART
		//SHOW     EXEC PGM=IEBGENER
		//SYSPRINT DD DUMMY
		//SYSUT1   DD DSN=*.MAKE.SYSUT2,DISP=(OLD,DELETE)
		//SYSUT2   DD SYSOUT=*,COPIES=2
		  GENERATE MAXFLDS=2,MAXLITS=1
		  RECORD FIELD=('>',,,1),
		               FIELD=(20,1,,3)
		//
	E
	exits 0 send --wait --timeout 50 deck
	has host.log "HASP100 REAL +ON R1.RD1 +O'BRIEN"
	has out 'SYSIN +DD \* +GENERATED STATEMENT'
	same "> //INNER JOB,> /*,> SECOND PART,> //INNER JOB,> /*,> SECOND PART" \
		"$(tr -d '\f' <out | grep '^>' | paste -sd,)"
	same 1 "$(grep -c HASP373 host.log)"
}

test_jcl_errors() {
	begin
	jcl_error '2 +IEF605I' '//S EXCE PGM=IEFBR14'
	jcl_error '2 +IEF630I' '//S EXEC PGM=IEFBR14,COLOUR=RED'
	jcl_error '2 +IEF642I' '//S EXEC PGM=MUCHTOOLONG'
	jcl_error '2 +IEF612I' '//S EXEC COBUCG'
	jcl_error '2 +IEF662I' '//1ST EXEC PGM=IEFBR14'
	jcl_error '2 +IEF606I' '//D DD DUMMY' '//S EXEC PGM=IEFBR14'
	jcl_error '3 +IEF622I' '//S EXEC PGM=IEFBR14' '//D DD DISP=(OLD'
	jcl_error IEF607I '//* NOTHING'
	lacks host.log HASP373
	job 5 '//S EXEC PGM=IEBGENER' '//SYSUT1 DD DSN=NO.SUCH,DISP=SHR'
	has out 'IEF212I T S SYSUT1 - DATA SET NOT FOUND'
}

test_conditions() {
	begin
	job 4 '//A EXEC PGM=HASPCODE,PARM=4' \
		'//B EXEC PGM=IEFBR14,COND=(4,EQ,A)' \
		'//C EXEC PGM=IEFBR14,COND=((4,LT),(0,GT))' \
		'//D EXEC PGM=IEFBR14,COND=ONLY' \
		'//E EXEC PGM=HASPCODE,PARM=S0C7' \
		'//F EXEC PGM=IEFBR14' \
		'//G EXEC PGM=IEFBR14,COND=EVEN' \
		'//H EXEC PGM=IEFBR14,COND=((8,LE),ONLY)'
	same 'A C G H' "$(awk '/IEF142I/ { print $3 }' out | xargs)"
	has out 'IEF202I T D - STEP WAS NOT RUN BECAUSE OF COND = ONLY'
	has out 'IEF472I T E - COMPLETION CODE - SYSTEM=0C7'
	job 3 '//S EXEC PGM=IEBGENER'
	has out 'COND CODE 0012'
}

test_packed_fields() {
	begin
	job 0 '//S EXEC PGM=IEBGENER' '//SYSUT2 DD SYSOUT=A' '//SYSUT1 DD *' 4123 \
		'//SYSIN DD *' ' GENERATE MAXFLDS=2' ' RECORD FIELD=(1,1,ZP,2),FIELD=(1,2,,1)'
	has out $'^\f1\\|$'
}

test_bad_job_parameters() {
	begin
	for wrong in FOO=1 ROOM=12345 COPIES=X SYSAFF=IND NOLOG=1; do
		job 5 "/*JOBPARM $wrong" '//S EXEC PGM=IEFBR14'
		has out 'INVALID /\*JOBPARM CARD'
	done
	lacks host.log HASP373
}

test_long_listing() {
	begin
	job 0 '//S EXEC PGM=HASPLIST,PARM=5000' '//SYSUT2 DD SYSOUT=A'
	grep -ao 'LINE [0-9]* OF 5000' out | diff - <(seq -f 'LINE %04g OF 5000' 5000)
	has out $'^\fLINE 0062 '
}

test_paper_tape() {
	begin
	job 0 '//A EXEC PGM=HASPTAPE' '//SYSUT2 DD SYSOUT=A,COPIES=2' '//SYSUT1 DD *' ONE \
		'//B EXEC PGM=HASPTAPE' '//SYSUT2 DD SYSOUT=A' '//SYSUT1 DD *' TWO
	same ONEONETWO "$(tr '\200-\377' '\0-\177' <ptap-T-1.ptp | tr -cd '[:upper:]')"
	same 1 "$(grep -c ptap-T err)"
}

test_plots_name_their_jobs() {
	local examples=$TOP/etc/examples
	begin
	cat "$examples"/{plot,hello,plot,hello}.jcl >deck
	exits 0 send --wait --timeout 50 deck
	same 'plot-PLOT-1.svg plot-PLOT-3.svg' "$(echo plot-*)"
}

test_given_listing() {
	printf 'ONE\n\nTWO\r___\n\fTHREE\n' >listing
	begin --listing T=listing
	job 6 '//S EXEC PGM=NOSUCH'
	has out '^ONE$'
	has out $'\fTHREE$'
	lacks out S806
}

test_no_log() {
	begin
	job 3 '/*JOBPARM ROOM=1,NOLOG' '//S EXEC PGM=HASPCODE,PARM=4'
	lacks out 'J O B   L O G'
	job 5 '/*JOBPARM NOLOG' '//S EXCE PGM=IEFBR14'
	job 5 '/*JOBPARM J' '//A EXEC PGM=IEFBR14' '//B EXEC PGM=IEBGENER' \
		'//SYSUT1 DD DSN=NO.SUCH,DISP=SHR'
}

test_real_listings() {
	local file status text replies=()
	[ -d "$SHARED/listings" ] || skip "no $SHARED/listings"
	for file in "$SHARED"/listings/*.txt; do
		text=${file##*/}
		replies+=(--listing "L${text%%-*}=$file")
	done
	begin "${replies[@]}"
	# 06 counts punched cards, which do not come; it is an abend all the same.
	while read -r file status text; do
		exits "$status" send --wait --timeout 50 <<<"//L$file JOB"
		has err "^L$file .*: $text"
		lacks out '\*\*\*\*. +(START|END) '
	done <<-E
		01 0 CC 0000
		04 6 NO RESULT
		05 0 CC 0000
		06 4 ABEND S0C7
		07 3 CC 0008
		08 0 CC 0000
		09 3 CC 0004
		10 5 JCL ERROR
	E
}

test_job_from_the_central_reader() {
	begin --operator console
	echo THEIRS | copy_job OTHER >deck
	echo "read $PWD/deck" >console
	eventually grep -rq THEIRS "$SPOOL/job"
	has host.log 'HASP100 OTHER +ON READER1'
	! grep -rq HASP100 "$SPOOL/resp" 2>/dev/null || fail "it was acknowledged"
}

run_tests "$@"
