/** One occurrence of an event that has a time. Times are in milliseconds since the epoch. */
export interface Meeting {
  title: string;
  start: number;
  end: number;
  location?: string;
  url?: string;
}

export interface Agenda {
  meetings: Meeting[];
  warnings: string[];
}

export interface Span {
  from: number;
  to: number;
}
