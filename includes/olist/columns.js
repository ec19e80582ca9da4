const glossary = require("../glossary");

const ZIP_PREFIX = "The first five digits of the postal code, as text.";
const CITY = "The zip prefix's city in geolocation, or else as written; in lower case, without accents.";
const STATE = "The state's two-letter code.";

/** Descriptions of the columns that several olist tables share. */
const COLUMNS = {
  order_id: "The order.",
  order_status: "The order's status, in lower case.",
  customer_id: "The buyer of one order. A person gets a new one for every order.",
  customer_unique_id: "The person, across orders.",
  customer_zip_code_prefix: ZIP_PREFIX,
  customer_city: CITY,
  customer_state: STATE,
  seller_id: "The seller.",
  seller_zip_code_prefix: ZIP_PREFIX,
  seller_city: CITY,
  seller_state: STATE,
  product_id: "The product.",
  product_category_name:
    "The category, in Portuguese, without a trailing _2. A missing one is sem_categoria.",
  product_category_name_english: "The category in English.",
  product_weight_g: "The weight, in grams.",
  product_length_cm: "The length, in centimetres.",
  product_height_cm: "The height, in centimetres.",
  product_width_cm: "The width, in centimetres.",
  location_id: "The zip prefix.",
  zip_code_prefix: ZIP_PREFIX,
  city: "The prefix's most frequent city, alphabetical on ties; in lower case, without accents.",
  state: STATE,
  price: "The price of one unit, in reais.",
  freight_value: "That unit's freight, in reais.",
  recency:
    "Days from the last sold order to rfvReferenceDate, or else to the latest purchase. NULL with none.",
  frequency: "How many sold orders the person has.",
  monetary_value: "The prices of their items, in reais, without freight.",
  segment: "The person's segment by recency, frequency and value.",
  total_quantity: "How many items were sold.",
  ranking: "1 for the one that sold most.",
  is_listed: "False for an unknown member: one that a sale names and no file lists.",
  source_file: "The landing file that the row came from.",
  source_row: "Its line in that file.",
};

module.exports = { describe: glossary(COLUMNS) };
