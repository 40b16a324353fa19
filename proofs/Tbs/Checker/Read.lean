import Lean.Data.Json.Parser

/-!
# Reading instances and results

Nothing here is proved. Numbers are exact, and stay in the user's units.
-/

namespace Tbs.Checker

open Lean (Json)

structure StatedJob where
  id : String
  transport : Rat
  weight : Rat

structure StatedInstance where
  name : String
  jobs : List StatedJob
  returnTime : Rat
  batchTime : Rat
  capacity : Nat
  vehicles : Nat
  hasBatchCost : Bool

structure StatedBatch where
  start : Option Rat
  jobs : List String

structure StatedResult where
  name : Option String
  status : Option String
  cost : Option Rat
  lowerBound : Option Rat
  certifiedBound : Option Rat
  /-- The certificate's own `bound`. -/
  boundOfCertificate : Option Rat
  /-- `root_bound` and `solver_bound`. -/
  otherBounds : List Rat
  /-- The `gap` of its `options`. -/
  gap : Option Rat
  multipliers : List Rat
  routes : List (List String)
  batches : List StatedBatch

abbrev Reader (α : Type) := Json → Except String α

variable {α : Type}

def within (place : String) (result : Except String α) : Except String α :=
  result.mapError (s!"{place}: {·}")

def number : Reader Rat
  | .num ⟨mantissa, exponent⟩ =>
    if mantissa < 0 then throw "it is negative" else pure (mkRat mantissa (10 ^ exponent))
  | _ => throw "it is not a number"

def count : Reader Nat := fun json => do
  let value ← number json
  if value.den = 1 then pure value.num.toNat else throw "it is not a whole number"

def text : Reader String
  | .str text => pure text
  | _ => throw "it is not a string"

def list (item : Reader α) : Reader (List α)
  | .arr items => items.toList.zipIdx.mapM fun (json, i) => within s!"item {i + 1}" (item json)
  | _ => throw "it is not a list"

def optional (key : String) (read : Reader α) : Reader (Option α)
  | .obj fields => match fields[key]? with
    | none | some .null => pure none
    | some value => within key (some <$> read value)
  | _ => throw "it is not an object"

def required (key : String) (read : Reader α) : Reader α := fun json => do
  (← optional key read json).getDM (throw s!"{key} is missing")

/-- So that a misspelt key never stands for its default. -/
def onlyKeys (known : List String) : Reader Unit := fun json => do
  let .obj fields := json | throw "it is not an object"
  if let some key := fields.keys.find? (· ∉ known) then throw s!"unknown key {key.quote}"

def formatOne : Reader Unit := fun json => do
  if (← optional "format" count json).any (· != 1) then throw "only format 1 is known"

def readJob (defaultId : String) : Reader StatedJob := fun json => do
  onlyKeys ["id", "transport", "weight"] json
  return { id := (← optional "id" text json).getD defaultId
           transport := ← required "transport" number json
           weight := (← optional "weight" number json).getD 1 }

def readInstance (defaultName : String) : Reader StatedInstance := fun json => do
  onlyKeys ["format", "name", "meta", "jobs", "capacity", "batch_time", "return_time", "vehicles",
    "batch_cost"] json
  formatOne json
  let jobs ← (← required "jobs" (list pure) json).zipIdx.mapM fun (job, i) =>
    within s!"job {i + 1}" (readJob s!"J{i + 1}" job)
  if (jobs.map (·.id)).eraseDups.length < jobs.length then throw "two jobs have the same id"
  let fees : Reader (List Rat) := fun
    | table@(.arr _) => list number table
    | fee => ([·]) <$> number fee
  return { name := (← optional "name" text json).getD defaultName
           jobs
           returnTime := ← required "return_time" number json
           batchTime := ← required "batch_time" number json
           capacity := ← required "capacity" count json
           vehicles := (← optional "vehicles" count json).getD 1
           hasBatchCost := ((← optional "batch_cost" fees json).getD []).any (· != 0) }

def readBatch : Reader StatedBatch := fun json => do
  return { start := ← optional "start" number json, jobs := ← required "jobs" (list text) json }

def readStatus : Reader String := fun json => do
  let status ← text json
  let known := ["optimal", "gap_reached", "time_limit", "memory_limit", "interrupted"]
  if status ∈ known then pure status else throw s!"{status.quote} is unknown"

def readResult : Reader StatedResult := fun json => do
  formatOne json
  let certified {α} (key : String) (read : Reader α) :=
    Option.join <$> optional "certificate" (optional key read) json
  return { name := ← optional "name" text json
           status := ← optional "status" readStatus json
           cost := ← optional "cost" number json
           lowerBound := ← optional "lower_bound" number json
           certifiedBound := ← optional "certified_bound" number json
           boundOfCertificate := ← certified "bound" number
           otherBounds := [← optional "root_bound" number json,
             ← optional "solver_bound" number json].reduceOption
           gap := (← optional "options" (optional "gap" number) json).join
           multipliers := (← certified "multipliers" (list number)).getD []
           routes := ← required "schedule" (required "routes" (list (list text))) json
           batches := ← required "schedule" (required "batches" (list readBatch)) json }

open Std.Internal.Parsec Std.Internal.Parsec.String in
/-- A file holds one value, an array of them, or one after another. -/
def parseValues (content : String) : Except String (List Json) := do
  let values : Parser (Array Json) := ws *> many Json.Parser.anyCore <* eof
  match (← within "it is not JSON" (values.run content)).toList with
  | [] | [.arr #[]] => throw "it is empty"
  | [.arr items] => pure items.toList
  | items => pure items

def readInstances (stem content : String) : Except String (List StatedInstance) := do
  let values ← parseValues content
  values.zipIdx.mapM fun (json, i) => within s!"instance {i + 1}" <|
    readInstance (if values.length = 1 then stem else s!"{stem}-{i + 1}") json

def readResults (content : String) : Except String (List StatedResult) := do
  (← parseValues content).zipIdx.mapM fun (json, i) => within s!"result {i + 1}" (readResult json)

end Tbs.Checker
