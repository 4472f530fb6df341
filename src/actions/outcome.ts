/** What an action did, for the Activity log. */
export interface Outcome {
  summary: string;
  /** The command that made the change. Absent if nothing changed. */
  command?: string;
}
