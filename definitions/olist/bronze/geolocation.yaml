description: Points on the map, many for each zip prefix.
pattern: "olist_geolocation_dataset*"
decimal: point
columns:
  geolocation_zip_code_prefix: text
  geolocation_lat: decimal
  geolocation_lng: decimal
  geolocation_city: text
  geolocation_state: text
