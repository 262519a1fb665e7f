# shellcheck shell=bash
# The time that each stage of the checks takes.

# stage NAME COMMAND...: runs the command in this shell, and adds its times to the file $LIBCOLOR_TIMES, if one is
# named. Stages may run side by side, so the processor's time tells better what each one costs.
stage() {
  if [ -z "${LIBCOLOR_TIMES:-}" ]; then
    "${@:2}"
    return
  fi
  local TIMEFORMAT="%0R %0U %0S $1"
  { time "${@:2}" 2>&3 3>&-; } 3>&2 2>>"$LIBCOLOR_TIMES"
}

# print_stages: the table of that file, in minutes.
print_stages() {
  awk -v total="$SECONDS" 'BEGIN { print "minutes  processor  stage" }
    { elapsed = $1; used = $2 + $3; sum += used; sub(/^[0-9 ]+/, ""); printf "%7.1f  %9.1f  %s\n", elapsed / 60, used / 60, $0 }
    END { printf "%7.1f  %9.1f  in all\n", total / 60, sum / 60 }' "$LIBCOLOR_TIMES"
}
