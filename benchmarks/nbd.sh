#!/usr/bin/env bash
# Runs fio against `flashrig serve --timing off` and `nbdkit memory` in turn, and prints the medians and their ratios.
#   nbd.sh PATH-OF-NBDKIT [MORE SERVE OPTIONS]
# Build first, with `mvn -Dquick -DskipTests package`. It needs fio, Linux's /proc, and about 6 GiB of memory.
# ROUNDS (3) and MIB (256, the data of a 512 KiB job; the others move less) set its length.
set -euo pipefail
[ $# -ge 1 ] || { echo "usage: $0 PATH-OF-NBDKIT [MORE SERVE OPTIONS]" >&2; exit 2; }
nbdkit=$1; shift
flashrig=$(cd "$(dirname "$0")/.." && pwd)/launcher/target/flashrig/bin/flashrig
rounds=${ROUNDS:-3} mib=${MIB:-256}
folder=$(mktemp -d)
declare -A pid
trap 'kill "${pid[@]}" 2>/dev/null; wait; rm -rf "$folder"' EXIT

"$flashrig" serve --socket "$folder/flashrig" --json "$@" >"$folder/statistics" 2>"$folder/log" & pid[flashrig]=$!
"$nbdkit" --foreground --unix "$folder/nbdkit" memory 30G & pid[nbdkit]=$!
until grep -qs Try: "$folder/log" && [ -S "$folder/nbdkit" ]; do
  kill -0 "${pid[flashrig]}" 2>/dev/null && kill -0 "${pid[nbdkit]}" 2>/dev/null || { cat "$folder/log" >&2; exit 1; }
  sleep 0.1
done

cpu_ticks() { awk '{ sub(/.*\) /, ""); print $12 + $13 }' "/proc/${pid[$1]}/stat"; }

# job SERVER PATTERN KIB DEPTH MIB prints requests a second, and the server's CPU microseconds a request.
job() {
  local before terse
  before=$(cpu_ticks "$1")
  terse=$(fio --name=job --ioengine=nbd --uri="nbd+unix:///?socket=$folder/$1" --rw="$2" --bs="$3k" --iodepth="$4" \
    --offset="$((round * mib))m" --size="${mib}m" --io_size="$5m" --output-format=terse --terse-version=3 | grep '^3;')
  awk -F';' -v ticks=$(($(cpu_ticks "$1") - before)) -v hz="$(getconf CLK_TCK)" -v requests=$(($5 * 1024 / $3)) \
    '{ print $8 + $49, ticks / hz * 1e6 / requests }' <<<"$terse"
}

median() { cut -d' ' -f"$2" "$1" | sort -g | awk '{ value[NR] = $1 } END { print value[int((NR + 1) / 2)] }'; }

# Each round has a range of its own. Its first case fills that, so reads find data and later writes overwrite, for which
# flash needs new memory and nbdkit does not. Round 0 warms both servers up and is not counted.
cases=("write 512 4 $mib (fill)" "write 512 4 $mib" "read 512 4 $mib" "randwrite 4 32 $((mib / 2))"
  "randread 4 32 $((mib / 2))" "randwrite 4 1 $((mib / 8))" "randread 4 1 $((mib / 8))")
for round in $(seq 0 "$rounds"); do
  for each in "${cases[@]}"; do
    for server in flashrig nbdkit; do
      # shellcheck disable=SC2086 # A case is several words.
      result=$(job $server $each)
      [ "$round" = 0 ] || echo "$result" >>"$folder/$server $each"
    done
  done
done

printf '%-24s %14s %12s %6s %16s %14s\n' case "flashrig IOPS" "nbdkit IOPS" ratio "flashrig CPU us" "nbdkit CPU us"
for each in "${cases[@]}"; do
  read -r pattern kib depth _ note <<<"$each"
  ours=$folder/flashrig\ $each theirs=$folder/nbdkit\ $each
  echo "$(median "$ours" 1) $(median "$theirs" 1) $(median "$ours" 2) $(median "$theirs" 2)" |
    awk -v name="$pattern $kib KiB QD$depth $note" '{ printf "%-24s %14d %12d %6.2f %16.1f %14.1f\n", name, $1, $2, $1 / $2, $3, $4 }'
done
kill "${pid[flashrig]}"
wait "${pid[flashrig]}"
unset 'pid[flashrig]'
echo "flashrig's garbage collections: $(grep -o '"collections" *: *[0-9]*' "$folder/statistics" | grep -o '[0-9]*$')"
