import Std.Async.Process
import Tbs.Checker.Verdict

/-! The command line of the proved checker, which docs/certificates.md describes. -/

open Tbs.Checker

def usage := "Usage: proved-checker [--memory-limit MIB] INSTANCES RESULTS...

Checks each result's schedule, cost and lower bound. The files are JSON or JSON
lines. The memory limit is 4096 MiB by default.

Status: 0 if all hold, 1 if any is refused, 2 for bad input, and otherwise 3."

/-- `value / scale` in decimals. The scale has no prime factors but 2 and 5. -/
def decimal (value scale : Nat) : String :=
  let places := ((List.range (scale.log2 + 1)).find? (value * 10 ^ · % scale == 0)).getD 0
  let fraction := toString (10 ^ places + value % scale * 10 ^ places / scale)
  if places = 0 then s!"{value / scale}" else s!"{value / scale}.{fraction.drop 1}"

def describe : Verdict → String
  | .holds claim _ =>
    let cost := decimal claim.cost claim.costScale
    if claim.bound = claim.cost then s!"holds: {cost} is optimal"
    else s!"holds: it costs {cost}, and none less than {decimal claim.bound claim.costScale}"
  | .refused reason => s!"refused: {reason}"
  | .notCovered reason => s!"not covered: {reason}"

def readFile {α : Type} (path : String) (read : String → Except String α) : IO α := do
  IO.ofExcept (within path (read (← IO.FS.readFile path)))

/-- Poor multipliers can make the search huge, and pure code cannot be stopped from outside. -/
def limitMemory (mebibytes : Nat) : IO Unit := do
  while (← Std.IO.Process.getResourceUsage).peakResidentSetSizeKb.toNat ≤ mebibytes * 1024 do
    IO.sleep 100
  IO.eprintln s!"stopped at {mebibytes} MiB: the remaining results are not checked"
  IO.Process.forceExit 3

def checkFiles (instancePath : String) (resultPaths : List String) : IO UInt8 := do
  let stem := (System.FilePath.fileStem instancePath).getD ""
  let instances ← readFile instancePath (readInstances stem)
  let results ← resultPaths.flatMapM (readFile · readResults)
  let mut (held, refused) := (0, 0)
  for (result, i) in results.zipIdx do
    let verdict := verdict instances result
    IO.println s!"{(result.name.map String.quote).getD s!"result {i + 1}"} {describe verdict}"
    (← IO.getStdout).flush
    if verdict matches .holds .. then held := held + 1
    if verdict matches .refused _ then refused := refused + 1
  IO.println s!"{held} hold, {refused} refused, {results.length - held - refused} not covered"
  return if refused > 0 then 1 else if held < results.length then 3 else 0

def run (arguments : List String) : IO UInt8 := do
  let (limit, paths) := match arguments with
    | "--memory-limit" :: limit :: paths => (limit.toNat?, paths)
    | paths => (some 4096, paths)
  match limit, paths with
  | _, ["--help"] => IO.println usage; return 0
  | some limit, instancePath :: resultPaths@(_ :: _) =>
    discard <| IO.asTask (limitMemory limit) .dedicated
    checkFiles instancePath resultPaths
  | _, _ => IO.eprintln usage; return 2

def main (arguments : List String) : IO Unit := do
  let status ← try run arguments catch error => IO.eprintln s!"error: {error}"; pure 2
  (← IO.getStdout).flush
  -- Returning would wait for `limitMemory`.
  IO.Process.forceExit status
