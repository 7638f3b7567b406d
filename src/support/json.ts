export type Scalar = string | number | boolean;
export type Json = Scalar | null | Json[] | { [key: string]: Json };
