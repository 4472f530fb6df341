export const todayKeys = {};
